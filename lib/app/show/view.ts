/** What the show tells its browsers. The page shares this file, so it imports nothing that needs Node.js. */

export const INSTRUMENTS = ["bass", "drums", "synth"] as const;
export type Instrument = (typeof INSTRUMENTS)[number];

/** Where a channel of a song goes. */
export const PLAYERS = [...INSTRUMENTS, "nobody"] as const;
export type PlayedBy = (typeof PLAYERS)[number];

/** A listener can hear a gap from about here (Hayward, section I.A). */
export const TOLERANCE_MS = 10;
export const MOST_TRIM_MS = 200;
export const TEMPO_RANGE = { min: 50, max: 150 };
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
  resume: boolean;
  hours: Hours;
}

export interface Review {
  verdict: "good" | "altered" | "suffers" | "empty" | "unknown" | "unreadable";
  headline: string;
  text: string;
  durationMs: number;
  /** `choice` is what `assign` takes as its channel, and `place` says where the part is in the file. */
  parts: { channel: number; choice: number | string; place: string; name: string; notes: number; playedBy: PlayedBy }[];
}

export interface SongView {
  file: string;
  title: string;
  /** Absent until it has been rehearsed. */
  review?: Review;
  rehearsing: boolean;
}

export interface Card {
  name: string;
  state: "simulated" | "connected" | "connecting" | "starting" | "missing";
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
  /** Songs in the data folder that are not in the setlist. */
  /** The uploaded songs that are not in the setlist. */
  shelf: { file: string; title: string }[];
  cards: Record<Instrument, Card>;
  totalMs: number;
  strings: { openNotes: number[]; frets: number };
  /** The measurement that has the instruments, and whether the show plays when it is over. */
  measuring?: { title: string; resumes: boolean };
  faults: Fault[];
  uploadPath: string;
}

/** Something for the stage to show and sound. */
export type Cue =
  | { kind: "pluck"; atMs: number; leftMs: number; string: number; fret: number; note: number; velocity: number }
  | { kind: "damp"; atMs: number; string: number }
  | { kind: "hit"; atMs: number; note: number; velocity: number }
  | { kind: "press" | "lift"; atMs: number; channel: number; note: number; velocity: number };

export type Evidence = "simulated strikes" | "microphones" | "send times";

export interface Point {
  instrument: Instrument;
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
  frets?: number[];
  counts: Record<Instrument, NoteCounts>;
}

export const forEachInstrument = <T>(make: (instrument: Instrument) => T): Record<Instrument, T> => ({
  bass: make("bass"),
  drums: make("drums"),
  synth: make("synth"),
});
