/** What the show tells its browsers. The page shares this file, so it imports nothing that needs Node.js. */
import type { ListeningView } from "./listening-view";

/** In place of a member's id, for a part that is not played. */
export const NOBODY = "nobody";

/** A listener can hear a gap from about here (Hayward, section I.A). */
export const TOLERANCE_MS = 10;
export const MOST_TRIM_MS = 200;
export const TEMPO_RANGE = { min: 50, max: 150 };
export const SONG_TEMPO_RANGE = { min: 25, max: 200 };
export const SONG_KEY_RANGE = { min: -24, max: 24 };
export const CHART_SPAN_MS = 30_000;

export type Phase = "stopped" | "playing" | "paused" | "resting";

/** Enough for a browser to move the progress bar by itself. */
export interface Position {
  songMs: number;
  /** When `songMs` is heard. Null while the song stands still. */
  heardAtMs: number | null;
  fromMs: number;
  durationMs: number;
  tempoPercent: number;
}

export function positionAt({ songMs, heardAtMs, fromMs, durationMs, tempoPercent }: Position, nowMs: number): number {
  const movedMs = heardAtMs === null ? 0 : ((nowMs - heardAtMs) * tempoPercent) / 100;
  return Math.min(durationMs, Math.max(fromMs, songMs + movedMs));
}

export interface Hours {
  enabled: boolean;
  /** Local time, such as "09:30". */
  opens: string;
  closes: string;
  /** The days on which it opens. Sunday is 0. */
  days: number[];
}

export interface Options {
  tempoPercent: number;
  loop: boolean;
  restSeconds: number;
  compensate: boolean;
  visitors: boolean;
  visitorSeconds: number;
  /** A member's id. Left out, the show chooses. */
  visitorInstrument?: string;
  resume: boolean;
  hours: Hours;
}

export interface PartView {
  channel: number;
  /** What `assign` takes as its channel. */
  choice: number | string;
  /** Where the part is in the file. */
  place: string;
  name: string;
  notes: number;
  playedBy: string;
  /** Those who take some of its notes, and those who play them all too. */
  sharers: string[];
  doublers: string[];
  /** By which it is moved into its player's range. */
  octaves: number;
}

export interface Review {
  verdict: "good" | "altered" | "suffers" | "empty" | "unknown" | "unreadable";
  headline: string;
  text: string;
  durationMs: number;
  parts: PartView[];
  /** Each `change` is what `adjust` takes. */
  cures: { text: string; change: { transpose?: number; tempoPercent?: number } }[];
}

export interface SongView {
  file: string;
  title: string;
  transpose: number;
  tempoPercent: number;
  /** Whether anyone has changed who plays it. */
  isCastByHand: boolean;
  /** Absent until it has been rehearsed. */
  review?: Review;
  rehearsing: boolean;
}

export interface Strings {
  openNotes: number[];
  frets: number;
}

export interface Card {
  name: string;
  kind: "strings" | "arms" | "keys" | "synth";
  isDrums: boolean;
  /** Its pitches or General MIDI drums, in rising order. */
  notes: number[];
  strings?: Strings;
  /** Its keys are struck by a pulse of one length, and ring on. */
  isPulsed?: boolean;
  /** Such as "uncalibrated". */
  caveat?: string;
  state: "simulated" | "connected" | "connecting" | "starting" | "missing";
  /** Why an instrument on another computer is missing, such as "Link lost". */
  linkProblem?: string;
  device: string;
  latencyMs: number;
  muted: boolean;
  trimMs: number;
}

export interface Fault {
  id: string;
  what: string;
  /** What to do about it. */
  cure: string;
  /** For whoever is called to help. */
  detail?: string;
  dismissible?: boolean;
}

export interface StateView {
  phase: Phase;
  current: string | null;
  position: Position;
  restEndsMs: number | null;
  panicked: boolean;
  visiting: boolean;
  /** Whether the setlist goes on when the visitor leaves. */
  resumes: boolean;
  open: boolean;
  /** The computer's time zone, in which opening hours count. */
  zone: string;
  options: Options;
  songs: SongView[];
  /** The uploaded songs that are not in the setlist. */
  shelf: { file: string; title: string }[];
  /** By member's id, in the band's order. */
  cards: Record<string, Card>;
  /** The member that visitors play. */
  forVisitors: string | null;
  totalMs: number;
  /** Of the first string robot, for pages that know only one. */
  strings: Strings;
  /** The measurement that has the instruments, and whether the show plays when it is over. */
  measuring?: { title: string; resumes: boolean };
  listening: ListeningView;
  faults: Fault[];
  uploadPath: string;
}

/** Something for the stage to show and sound. */
export type Cue = { instrument: string } & (
  | { kind: "pluck"; atMs: number; leftMs: number; string: number; fret: number; note: number; velocity: number }
  | { kind: "damp"; atMs: number; string: number }
  | { kind: "hit"; atMs: number; note: number; velocity: number }
  | { kind: "press" | "lift"; atMs: number; channel: number; note: number; velocity: number }
);

export type Evidence = "simulated strikes" | "heard" | "microphones" | "send times";

export interface Point {
  instrument: string;
  evidence: Evidence;
  atMs: number;
  errorMs: number;
}

export type NoteCounts = Record<"played" | "late" | "stolen" | "dropped", number>;

export interface Update {
  /** The server's clock, on which all other times here count. */
  nowMs: number;
  state?: StateView;
  cues: Cue[];
  points: Point[];
  /** Set for a browser that is catching up. `points` is then the whole chart. */
  carriages?: Record<string, number[]>;
  /** Those of the first string robot, for pages that know only one. */
  frets?: number[];
  counts: Record<string, NoteCounts>;
}
