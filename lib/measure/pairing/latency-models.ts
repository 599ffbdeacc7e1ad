/** How a device's latency behaves. A model puts a price on each latency, where a miss costs 1. */
import type { Numbers } from "../../base/numbers";

/** What a pairing has seen of the latency so far. */
export interface Memory {
  lagMs: number;
  /** The latency that the device is expected to come back to. */
  homeMs: number;
  answered: number;
}

export interface LatencyModel {
  cost(before: Memory, lagMs: number, stimulus: number, response: number): number;
  home(before: Memory, lagMs: number): number;
  /** A response may come far from where it is due, so only the count of those left can show that one was lost. */
  isLoose: boolean;
  strayCost: number;
}

export type LatencyModelOf = (stimuli: Numbers, responses: Numbers) => LatencyModel;

/**
 * A lone excursion of one step, there and back, costs just less than calling it a miss and a stray. A lasting slip by
 * two steps, which is a whole interval, costs more than any miss or double that it could hide.
 */
function changeCost(changeMs: number, stepMs: number): number {
  const size = Math.abs(changeMs) / stepMs;
  return 0.25 * size + 0.625 * size * size;
}

/** The latency moves a little at a time, as far as it likes. */
export const steady =
  (stepMs: number): LatencyModelOf =>
  () => ({
    cost: (before, lagMs) => changeCost(lagMs - before.lagMs, stepMs),
    home: (_, lagMs) => lagMs,
    isLoose: false,
    strayCost: 1,
  });

const [JUMP_COST, STALL_COST] = [3, 1.2];
/** Computers often stall for this long. Beyond it, a miss followed by a bounce is the likelier story. */
const USUAL_STALL_MS = 50;

/** The latency may also leap, and then either stay or fall back as the responses that queued up come out. */
export const stalling =
  (stepMs: number): LatencyModelOf =>
  (stimuli, responses) => ({
    cost(before, lagMs, stimulus, response) {
      const changeMs = lagMs - before.lagMs;
      if (changeMs <= 0) return changeCost(Math.min(0, lagMs - before.homeMs), stepMs);
      // A queue that stops draining well above home was a lasting jump after all, or a miss and a bounce.
      if (changeMs <= stepMs / 4 && before.lagMs - before.homeMs > stepMs) return JUMP_COST;
      const nextLagMs = (responses[response + 1] ?? Infinity) - (stimuli[stimulus + 1] ?? 0);
      const isStall = changeMs < USUAL_STALL_MS && nextLagMs < lagMs - stepMs / 25;
      return Math.min(changeCost(changeMs, stepMs), isStall ? STALL_COST : JUMP_COST);
    },
    home(before, lagMs) {
      if (lagMs - before.lagMs > stepMs) return before.homeMs;
      return lagMs < before.lagMs ? Math.min(before.homeMs, lagMs) : lagMs;
    },
    isLoose: true,
    strayCost: 1,
  });

const REMEMBERED = 32;

/** The latency is anywhere within one poll, whatever it was last time, so it is judged against its running mean. */
export const polled =
  (pollMs: number): LatencyModelOf =>
  () => ({
    cost: ({ homeMs, answered }, lagMs) => Math.min(3, (answered + 1) / 4) * ((lagMs - homeMs) / pollMs) ** 2,
    home: ({ homeMs, answered }, lagMs) => homeMs + (lagMs - homeMs) / Math.min(REMEMBERED, answered + 1),
    isLoose: true,
    // The mean itself moves as the polls beat against the stimuli, and no stray should be invented to hold it still.
    strayCost: 2 * REMEMBERED,
  });
