/** What passes between the show and its listening process. No sound does. Times are on the computer's clock. */
import type { SoundCard } from "../../../audio/live/protocol";
import type { InstrumentAction } from "../../../ports/instrument-action";
import type { SimulatedCard } from "../../../sim/audio/band-microphone";

/** `input` counts from 0. */
export type Source = { kind: "live"; card: SoundCard; input: number } | { kind: "simulated"; card: SimulatedCard };

export interface AwaitedNote {
  member: string;
  note: number;
  velocity: number;
  /** From 0. */
  string?: number;
  /** When its profile says that it sounds. */
  predictedMs: number;
  /** When the band means it to sound, and the trim and correction that it was sent with. */
  meantMs: number;
  shiftMs: number;
}

export interface HeardNote extends AwaitedNote {
  /** A `faint` note was timed, but lacks its usual sound, so that another may have been taken for it. */
  outcome: "heard" | "faint" | "silent" | "doubled" | "unclear";
  heardMs?: number;
  /** How far out the times of all such notes may be together, however many are heard. */
  blurMs: number;
  /** Its highest sample, and the RMS of the even noise just before it. Full scale is 1. */
  peak: number;
  floor: number;
}

export interface Start {
  source: Source;
  members: { id: string; isPitched: boolean }[];
  passageMs: number;
  nowMs: number;
}

export interface Batch {
  notes: AwaitedNote[];
  /** What simulated robots did, by port. Only the simulated microphone reads these. */
  actions: [port: string, action: InstrumentAction][];
  nowMs: number;
}

export type Request = ({ type: "start" } & Start) | ({ type: "batch" } & Batch) | { type: "finish" };

export type Report =
  | { type: "ready" }
  | { type: "heard"; notes: HeardNote[] }
  | { type: "finished" }
  | { type: "failed"; message: string };

export interface ListeningLink {
  request(request: Request): void;
  close(): void;
}

export type OpenListening = (report: (report: Report) => void) => ListeningLink;
