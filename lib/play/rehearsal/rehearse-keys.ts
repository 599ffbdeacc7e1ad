/** What a keyed instrument would make of a whole song. */
import { atOnce } from "../../base/jobs/steps";
import { counted, minutesAndSeconds } from "../../base/words";
import { barAt } from "../../midi/bars";
import { endingNotes } from "../../midi/parts/endings";
import type { Song, SongEvent } from "../../midi/song";
import { caveatOf } from "../../profiles/string-profile";
import { KeyPlanner } from "../keys/key-planner";
import type { RehearsalFindings } from "./findings";
import { type KeyedPlaying, type KeyNote, playKeys } from "./keys";
import { barList, signed } from "./words";

export interface KeyRehearsal extends Pick<RehearsalFindings, "song" | "durationMs" | "verdict"> {
  version: 1;
  headline: string;
  text: string;
  settings: Record<"lookaheadMs" | "latencyMs" | "tempoPercent" | "transpose", number> & {
    instrument: string;
    caveat: string | null;
  };
  counts: Record<"notes" | KeyNote["outcome"], number>;
  /** Those with a dropped note. `atMs` is the first, in song ms. */
  bars: { bar: number; atMs: number; dropped: number }[];
  /** Changes that leave fewer notes out. */
  cures: KeyCure[];
  keys: KeyNote[];
}

interface KeyCure {
  part: "keys";
  change: { transpose: number } | { tempoPercent: number };
  before: number;
  left: number;
  text: string;
}

const MOST_NOTES = 200_000;
/** Each cure that is tried plays the song again. */
const MOST_NOTES_TO_CURE = 20_000;
const SLOWER = [0.9, 0.8, 0.7, 0.6, 0.5];
const NEARBY_KEYS = [1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6];

const LEFT_OUT = {
  "no key": "no key can play them",
  repeat: "their key cannot repeat that fast",
  "at once": "too many coils would be on at once",
  duty: "their coil has to cool",
};

/** A drum box gets the drum parts, and any other instrument the pitched ones. */
export function eventsFor(song: Song, drums: boolean): SongEvent[] {
  const wanted = new Set(song.parts.filter(({ isDrums }) => isDrums === drums).map(({ id }) => id));
  const events = atOnce(endingNotes(song)).events.filter(({ parts = [] }) => parts.some((id) => wanted.has(id)));
  if (events.filter(({ message }) => message.type === "noteon").length > MOST_NOTES)
    throw new Error(`Cannot rehearse "${song.name}": it has over ${MOST_NOTES} notes. Split the song.`);
  return events;
}

const droppedOf = (keys: KeyNote[]): KeyNote[] => keys.filter(({ outcome }) => outcome === "dropped");

/** Of each kind, the smallest change that does most, if that saves a quarter of the notes. */
function curesFor(play: (setup: KeyedPlaying) => KeyNote[], setup: KeyedPlaying, dropped: KeyNote[]): KeyCure[] {
  const { tempoPercent = 100, transpose = 0, profile } = setup;
  const lacksKeys = dropped.filter(({ reason }) => reason === "no key").length;
  const kinds: KeyCure["change"][][] = [
    lacksKeys > 0 && !profile.drums ? NEARBY_KEYS.map((step) => ({ transpose: transpose + step })) : [],
    lacksKeys < dropped.length ? SLOWER.map((share) => ({ tempoPercent: Math.round(tempoPercent * share) })) : [],
  ];
  const before = dropped.length;
  return kinds.flatMap((changes): KeyCure | [] => {
    const tried = changes.map((change) => ({ change, left: droppedOf(play({ ...setup, ...change })).length }));
    const [best] = tried.sort((a, b) => a.left - b.left);
    if (!best || best.left > 0.75 * before) return [];
    const { change, left } = best;
    const act =
      "transpose" in change ? `Set transpose to ${signed(change.transpose)}` : `Play at ${change.tempoPercent}% tempo`;
    return {
      part: "keys",
      change,
      before,
      left,
      text: `${act}, which cures ${before - left} of the ${counted(before, "note")}.`,
    };
  });
}

function barsOf({ paces }: Song, dropped: KeyNote[]): KeyRehearsal["bars"] {
  const bars: KeyRehearsal["bars"] = [];
  for (const { on } of dropped) {
    const [bar, last] = [barAt(paces, on), bars.at(-1)];
    if (last?.bar === bar) last.dropped++;
    else bars.push({ bar, atMs: on, dropped: 1 });
  }
  return bars;
}

function linesOf(song: Song, dropped: KeyNote[], { folded, merged }: KeyRehearsal["counts"], drums: boolean): string[] {
  const lines = [
    ...Object.entries(LEFT_OUT).flatMap(([reason, why]) => {
      const own = dropped.filter((note) => note.reason === reason);
      return own.length > 0
        ? `${own.length} left out, as ${why}: ${barList(barsOf(song, own).map(({ bar }) => bar))}`
        : [];
    }),
    ...(folded > 0
      ? [`${folded} ${drums ? "played on a related drum" : "moved by octaves to a key that it has"}`]
      : []),
    ...(merged > 0 ? [`${merged} doubled by another note, and struck once`] : []),
  ];
  return lines.length > 0 ? lines : ["All as written"];
}

export function rehearseKeys(song: Song, setup: KeyedPlaying): KeyRehearsal {
  const { profile, tempoPercent = 100, transpose = 0 } = setup;
  const events = eventsFor(song, profile.drums);
  const play = (how: KeyedPlaying): KeyNote[] => playKeys(events, song.paces, how);
  const keys = play(setup);
  const counts = { notes: keys.length, played: 0, folded: 0, merged: 0, dropped: 0 };
  for (const { outcome } of keys) counts[outcome]++;
  const dropped = droppedOf(keys);
  const bars = barsOf(song, dropped);
  const cures = keys.length <= MOST_NOTES_TO_CURE ? curesFor(play, setup, dropped) : [];

  const verdict = keys.length === 0 ? "empty" : bars.length > 0 ? "suffers" : counts.folded > 0 ? "altered" : "good";
  const headline = {
    empty: `There is no ${profile.drums ? "drum" : "pitched"} part to play.`,
    suffers: `${counted(bars.length, "bar")} will suffer.`,
    altered: `${profile.name} can play it on time, with some notes changed.`,
    good: `${profile.name} can play it as written.`,
  }[verdict];
  const { lookaheadMs, latencyMs } = new KeyPlanner(profile, setup);
  const caveat = caveatOf(profile) ?? null;
  const share = Math.floor((1000 * (keys.length - dropped.length)) / keys.length) / 10;
  const title = `${profile.name}${caveat ? ` (${caveat})` : ""}: plays ${share}% of ${counted(keys.length, "note")}; look-ahead ${lookaheadMs} ms`;
  const text = [
    `${song.name} (${minutesAndSeconds((song.durationMs * 100) / tempoPercent)}): ${headline}`,
    ...(keys.length > 0 ? [[title, ...linesOf(song, dropped, counts, profile.drums)].join("\n  ")] : []),
    ...(cures.length > 0 ? [["What would help", ...cures.map((cure) => cure.text)].join("\n  ")] : []),
  ].join("\n\n");
  const settings = { instrument: profile.name, caveat, lookaheadMs, latencyMs, tempoPercent, transpose };
  return {
    version: 1,
    headline,
    text,
    song: song.name,
    durationMs: song.durationMs,
    verdict,
    settings,
    counts,
    bars,
    cures,
    keys,
  };
}
