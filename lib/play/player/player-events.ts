/** What a player is set up with, and what it tells. */
import type { MidiMessage } from "../../midi/message";

export type PlayerState = "stopped" | "playing" | "paused" | "ended";

export interface Progress {
  state: PlayerState;
  positionMs: number;
  durationMs: number;
  tempoPercent: number;
  loop: boolean;
}

export interface PlayerOptions {
  /** How long before its `origin` each message is sent, so that a stall of this length harms nothing. */
  leadMs: number;
  tempoPercent: number;
  loop: boolean;
}

export interface PlayerEvents<To> {
  message(message: MidiMessage, originMs: number, to: To, isDownbeat: boolean): void;
  /** MIDI clock, with its start, stop, continue and song position. Without this, none is made. */
  clock?: (message: MidiMessage, originMs: number) => void;
  progress(progress: Progress): void;
  /** Notes that were left out because the event loop stalled far past their time. */
  skipped(count: number): void;
  /** The computer slept, and the song goes on from where it was, this much later. */
  slept?(forMs: number): void;
}
