/** What a live sound card and a simulated one have in common. */
import type { SerialisedError } from "../../base/jobs/serialised-error";
import type { Stimulus } from "../signals/stimulus";

export const MOST_LIVE_CHANNELS = 8;
export const LONGEST_TAKE_MS = 4 * 3_600_000;

/** A take that ends with its stimulus goes on this much longer, for the last response. */
export const TAIL_MS = 500;

export interface TakePlan {
  /** The WAV file to make. */
  path: string;
  /** The take ends when it is stopped, after this many ms, or when the stimulus has been played. */
  until: number | "stimulus";
  stimulus?: Stimulus;
}

export interface TakeEvents {
  /** Samples are arriving, so whatever happens from now on is in the recording. */
  started(): void;
  /** Each channel's peak since the last call, where full scale is 1. */
  levels(peaks: number[], elapsedMs: number): void;
  /** The disk takes no more. The take finishes with what it has. */
  unsaved?(problem: SerialisedError): void;
}

export interface Take {
  stop(): void;
  /** Gives warnings, such as of dropped buffers. It fails only if there is no recording to open. */
  finished: Promise<string[]>;
}
