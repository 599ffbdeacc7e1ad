/** Says what a band cannot play in a song, and what would cure it. */
import { atOnce } from "../../base/jobs/steps";
import { counted, minutesAndSeconds } from "../../base/words";
import { barAt } from "../../midi/bars";
import type { Song } from "../../midi/song";
import { barList, section } from "../rehearsal/words";
import { arrangingForBand, type BandArrangement } from "./arrangement";
import type { Choices } from "./choices";
import { type BandCure, type Change, findCures } from "./cures";
import type { MemberSetup } from "./member";
import { type Fate, FATES, type NoteFate, trial } from "./trial";

/** For one string robot, whose planner is the slowest. */
const MOST_NOTES = 20_000;

export interface BandRehearsal {
  version: 1;
  song: string;
  verdict: "good" | "altered" | "suffers" | "empty";
  headline: string;
  text: string;
  members: { id: string; name: string; parts: string[]; notes: number; counts: Partial<Record<Fate, number>> }[];
  cures: BandCure[];
}

interface Pace {
  /** By which the song's own tempo is multiplied. */
  showTempoPercent: number;
  /** The slowest tempo that a cure may give the song. */
  slowestPercent: number;
}

function fatesOf(
  { song }: BandArrangement,
  { id, name, robot }: MemberSetup,
  tempoPercent: number,
): Iterable<NoteFate> {
  const events = song.events.filter(({ to }) => to === id);
  if (robot.kind === "strings" && events.filter(({ message }) => message.type === "noteon").length > MOST_NOTES)
    throw new Error(`Cannot rehearse "${song.name}": ${name} has over ${MOST_NOTES} notes. Split the song.`);
  return trial(robot, { ...song, events }, tempoPercent);
}

function partsOf({ song, casting, shifts }: BandArrangement, id: string): string[] {
  return song.parts.flatMap((part) => {
    const { players = [], doublers = [] } = casting.get(part.id) ?? {};
    if (!players.includes(id) && !doublers.includes(id)) return [];
    const octaves = (shifts.get(part.id)?.get(id) ?? 0) / 12;
    const how = [
      ...(doublers.includes(id) ? ["doubled"] : players.length > 1 ? ["shared"] : []),
      ...(octaves ? [`${counted(Math.abs(octaves), "octave")} ${octaves > 0 ? "up" : "down"}`] : []),
    ];
    return `${part.name}${part.splitFrom ? ", lowest line" : ""}${how.length > 0 ? ` (${how.join(", ")})` : ""}`;
  });
}

const barsOf = ({ paces }: Song, fates: readonly NoteFate[]): number[] =>
  [...new Set(fates.map(({ on }) => barAt(paces, on)))].sort((a, b) => a - b);

function memberInWords(song: Song, name: string, parts: string[], fates: readonly NoteFate[]): string {
  if (fates.length === 0) return `${name}: no part.`;
  const lines = Object.entries(FATES)
    .toReversed()
    .flatMap(([fate, [harm, words]]) => {
      const these = fates.filter((note) => note.fate === fate);
      if (harm === "fine" || these.length === 0) return [];
      return `${these.length} ${words}${harm === "altered" ? "" : `: ${barList(barsOf(song, these))}`}`;
    });
  return section(`${name}: ${counted(fates.length, "note")} of ${parts.join("; ") || "a chosen channel"}`, lines);
}

export function rehearseBand(song: Song, members: readonly MemberSetup[], choices: Choices, pace: Pace): BandRehearsal {
  const now = { transpose: choices.transpose ?? 0, tempoPercent: choices.tempoPercent ?? 100 };
  const speed = (tempoPercent = now.tempoPercent): number => (tempoPercent * pace.showTempoPercent) / 100;
  const arranged = atOnce(arrangingForBand(song, members, choices));
  const played = members.map((member) => ({
    member,
    parts: partsOf(arranged, member.id),
    fates: [...fatesOf(arranged, member, speed())],
  }));
  const isRobot = ({ robot }: MemberSetup): boolean => robot.kind !== "synth";
  const all = played.flatMap(({ member, fates }) => (isRobot(member) || !members.some(isRobot) ? fates : []));

  const cures = findCures(now, pace.slowestPercent, all, function* ({ transpose, tempoPercent }: Change) {
    const changed =
      transpose === undefined ? arranged : atOnce(arrangingForBand(song, members, { ...choices, transpose }));
    let count = 0;
    for (const member of members.filter(isRobot)) {
      for (const note of fatesOf(changed, member, speed(tempoPercent))) {
        count++;
        yield note;
      }
    }
    // A key that takes a part away from the robots has not cured it.
    for (; count < all.length; count++) yield { on: 0, fate: "dropped" as const };
  });

  const lost = all.filter(({ fate }) => FATES[fate][0] === "lost");
  const unplayed = song.parts.filter(({ id }) => arranged.casting.get(id)?.players.length === 0);
  const isShifted = [...arranged.shifts.values()].some((shifts) => [...shifts.values()].some(Boolean));
  const isAltered = isShifted || all.some(({ fate }) => FATES[fate][0] !== "fine");
  const verdict = all.length === 0 ? "empty" : lost.length > 0 ? "suffers" : isAltered ? "altered" : "good";
  const judged = {
    empty: "There is no part for the robots to play.",
    good: `The robots can play ${unplayed.length > 0 ? "their parts" : "it"} as written.`,
    altered: "The robots can play it on time, with some notes changed.",
    suffers: `${counted(barsOf(song, lost).length, "bar")} will suffer: ${lost.length} of ${counted(all.length, "note")}.`,
  }[verdict];
  const headline = `${judged}${unplayed.length > 0 && all.length > 0 ? ` Nobody plays ${counted(unplayed.length, "part")}.` : ""}`;
  const advice =
    cures.length > 0
      ? cures.map(({ text }) => text)
      : [
          "No nearby key, and no tempo down to half, cures those notes. Give the part to another instrument, or share it.",
        ];
  const text = [
    `${song.name} (${minutesAndSeconds((song.durationMs * 100) / speed())}): ${headline}`,
    ...played.map(({ member, parts, fates }) => memberInWords(song, member.name, parts, fates)),
    ...(cures.length + lost.length > 0 ? [section("What would help", advice)] : []),
  ].join("\n\n");
  const summaries = played.map(({ member: { id, name }, parts, fates }) => {
    const counts: Partial<Record<Fate, number>> = {};
    for (const { fate } of fates) counts[fate] = (counts[fate] ?? 0) + 1;
    return { id, name, parts, notes: fates.length, counts };
  });
  return { version: 1, song: song.name, verdict, headline, text, members: summaries, cures };
}
