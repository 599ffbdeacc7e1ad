import { atOnce } from "../../base/jobs/steps";
import { caveatOf } from "../../profiles/string-profile";
import { barAt } from "../../midi/bars";
import { drumName } from "../../midi/names";
import { endingNotes } from "../../midi/parts/endings";
import {
  channelsOf,
  findRoles,
  type Role,
  type RoleChannels,
  roleOfPart,
  type Roles,
  rolesOf,
} from "../../midi/parts/roles";
import type { Song, SongPart } from "../../midi/song";
import { type BassNote, type Part, playBass } from "./bass";
import { type MissedBend, missedBends } from "./bends";
import { bassCures, type Cure, drumCures } from "./cures";
import { type DrumHit, playDrums } from "./drums";
import type { ShowSetup } from "./show-setup";

const MOST_NOTES = 20_000;

/** What may go wrong in a bar: bass notes dropped, late or moved an octave, and drum hits too close or on no drum. */
const TROUBLES = ["dropped", "late", "rescued", "tooClose", "missing"] as const;
export type Trouble = (typeof TROUBLES)[number];

/** `atMs` is its first trouble, in song ms. */
export type TroubledBar = { bar: number; atMs: number } & Record<Trouble, number>;

export interface AbsentDrum {
  note: number;
  name: string;
  hits: number;
  /** Whether a related drum stands in. */
  related: boolean;
}

export interface RehearsalFindings extends RoleChannels {
  /** Whether no program, name or setting said which part is the bass. */
  bassGuessed: boolean;
  parts: (Pick<SongPart, "id" | "name" | "program" | "isDrums" | "port" | "channels" | "notes"> & { role: Role })[];
  song: string;
  durationMs: number;
  /** `suffers`: something is lost or late. `altered`: all is on time, but not all as written. `empty`: no part. */
  verdict: "good" | "altered" | "suffers" | "empty";
  settings: Record<"lookaheadMs" | "tempoPercent" | "transpose" | "armTravelMs", number> & {
    instrument: string;
    /** Such as "uncalibrated", if the move times were not measured on the real robot. */
    caveat: string | null;
    rescue: boolean;
  };
  counts: Record<Trouble | "notes" | "folded" | "cutShort" | "hits" | "related", number>;
  bars: TroubledBar[];
  absentDrums: AbsentDrum[];
  missedBends: MissedBend[];
  cures: Cure[];
  bass: BassNote[];
}

function partOn({ name, events, durationMs }: Song, roles: Roles, role: "bass" | "drums"): Part {
  const own = events.filter((event) => rolesOf(roles, event).includes(role));
  const channel = channelsOf(roles)[role === "bass" ? "bassChannel" : "drumChannel"];
  if (own.filter(({ message }) => message.type === "noteon").length > MOST_NOTES) {
    throw new Error(`Cannot rehearse "${name}": channel ${channel} has over ${MOST_NOTES} notes. Split the song.`);
  }
  return { events: own, durationMs };
}

function troubledBars({ paces }: Song, troubles: Record<Trouble, { on: number }[]>): TroubledBar[] {
  const bars = new Map<number, TroubledBar>();
  for (const trouble of TROUBLES) {
    for (const { on } of troubles[trouble]) {
      const bar = barAt(paces, on);
      const row = bars.get(bar) ?? { bar, atMs: on, dropped: 0, late: 0, rescued: 0, tooClose: 0, missing: 0 };
      row[trouble]++;
      row.atMs = Math.min(row.atMs, on);
      bars.set(bar, row);
    }
  }
  return [...bars.values()].sort((a, b) => a.bar - b.bar);
}

function absentDrums(hits: readonly DrumHit[]): AbsentDrum[] {
  const drums = new Map<number, AbsentDrum>();
  for (const { written: note, fate } of hits.filter((hit) => hit.fate !== "played")) {
    const name = drumName(note) ?? `Note ${note}`;
    drums.set(note, { note, name, hits: (drums.get(note)?.hits ?? 0) + 1, related: fate === "related" });
  }
  return [...drums.values()].sort((a, b) => b.hits - a.hits);
}

function verdictOn(counts: RehearsalFindings["counts"], bass: readonly BassNote[]): RehearsalFindings["verdict"] {
  if (counts.notes + counts.hits === 0) return "empty";
  if (counts.dropped + counts.late + counts.tooClose + counts.missing > 0) return "suffers";
  if (bass.some(({ bendsTo }) => bendsTo !== undefined)) return "altered";
  return counts.rescued + counts.folded + counts.cutShort + counts.related > 0 ? "altered" : "good";
}

/** What the robots would make of a song, from their open strings. */
export function findTrouble(song: Song, show: ShowSetup): RehearsalFindings {
  const [roles, played] = [findRoles(song, show.bassChannel, show.drumChannel), atOnce(endingNotes(song))];
  const [bassPart, drumPart] = [partOn(played, roles, "bass"), partOn(played, roles, "drums")];
  const [bass, hits] = [[...playBass(bassPart, show)], playDrums(drumPart, show)];
  const troubles = {
    dropped: bass.filter(({ outcome }) => outcome === "dropped"),
    late: bass.filter(({ lateMs }) => lateMs > 0),
    rescued: bass.filter(({ rescued }) => rescued),
    tooClose: hits.filter(({ tooClose }) => tooClose),
    missing: hits.filter(({ fate }) => fate === "missing"),
  };
  const counts = {
    notes: bass.length,
    dropped: troubles.dropped.length,
    late: troubles.late.length,
    rescued: troubles.rescued.length,
    folded: bass.filter(({ folded }) => folded).length,
    cutShort: bass.filter(({ cutMs }) => cutMs > 0).length,
    hits: hits.length,
    tooClose: troubles.tooClose.length,
    missing: troubles.missing.length,
    related: hits.filter(({ fate }) => fate === "related").length,
  };
  const { tempoPercent, transpose, armTravelMs } = show;
  const { profile, lookaheadMs = 0, rescue = false } = show.strings;
  const robot = { instrument: profile.name, caveat: caveatOf(profile) ?? null };
  return {
    song: song.name,
    durationMs: song.durationMs,
    verdict: verdictOn(counts, bass),
    ...channelsOf(roles),
    bassGuessed: roles.bassGuessed,
    parts: song.parts.map((part) => {
      const { id, name, program, isDrums, port, channels, notes } = part;
      return { id, name, program, isDrums, port, channels, notes, role: roleOfPart(roles, part) };
    }),
    settings: { ...robot, lookaheadMs, rescue, tempoPercent, transpose, armTravelMs },
    counts,
    bars: troubledBars(song, troubles),
    absentDrums: absentDrums(hits),
    missedBends: missedBends(song, bass),
    cures: [...bassCures(bassPart, show, bass), ...drumCures(drumPart, show, counts.tooClose)],
    bass,
  };
}
