/**
 * Finds polling by when responses arrive. If stimuli drift evenly against the polls, the latencies are one flat hump, which
 * the dip cannot tell from jitter. But the responses still come only at whole steps of the polling period.
 */
import { quantileOfSorted, sorted, upTo } from "../../base/numbers";
import { driftOf, momentsOf } from "./describe";

const FEWEST_FOR_PERIOD = 50;
/** How closely responses must keep to the steps, and how loosely the stimuli, from 0 to 1 (the mean resultant length). */
export const LOCKED = 0.8;
export const LOOSE = 0.5;
/** Just under a microframe of USB 2. */
const SHORTEST_MS = 0.1;
/** Of the latencies' SD. With more of it on a straight line, a drifting clock would look the same. */
const MOST_ON_A_LINE = 0.9;
const MOST_LOOKED_AT = 5000;
const MOST_EVENTS = 200;
const MOST_PERIODS = 20_000;

/** How closely the times keep to steps, at each of `count` rates. Each event's phase is turned on from rate to rate. */
function locksOf(timesMs: Float64Array, firstPerMs: number, stepPerMs: number, count: number): Float64Array {
  const [xs, ys] = [new Float64Array(count), new Float64Array(count)];
  for (const ms of timesMs) {
    const [phase, turn] = [2 * Math.PI * firstPerMs * ms, 2 * Math.PI * stepPerMs * ms];
    const [cos, sin] = [Math.cos(turn), Math.sin(turn)];
    for (let i = 0, x = Math.cos(phase), y = Math.sin(phase); i < count; i++) {
      xs[i] = (xs[i] ?? 0) + x;
      ys[i] = (ys[i] ?? 0) + y;
      const turned = x * cos - y * sin;
      y = x * sin + y * cos;
      x = turned;
    }
  }
  return xs.map((x, i) => Math.hypot(x, ys[i] ?? 0) / timesMs.length);
}

/** Of one trial: the period, null if there is none, or undefined if it cannot be told. */
export function pollPeriodOf(
  stimuliMs: Float64Array,
  latenciesMs: Float64Array,
  resolutionMs: number,
): number | null | undefined {
  if (stimuliMs.length < FEWEST_FOR_PERIOD) return undefined;
  // A wait for the next poll spreads the latencies over one period.
  const rising = sorted(latenciesMs.subarray(0, MOST_LOOKED_AT));
  const spreadMs = quantileOfSorted(rising, 0.98) - quantileOfSorted(rising, 0.02);
  const [shortestMs, longestMs] = [Math.max(0.6 * spreadMs, SHORTEST_MS, 2.5 * resolutionMs), 1.5 * spreadMs];
  if (shortestMs >= longestMs) return null;

  // Periods are tried a quarter of a cycle apart over the whole stretch, so a long stretch is thinned and a longer one cut.
  const [startMs = 0, range] = [stimuliMs[0], 1 / shortestMs - 1 / longestMs];
  const within = upTo(Math.min(stimuliMs.length, MOST_LOOKED_AT)).filter(
    (i) => Math.abs((stimuliMs[i] ?? 0) - startMs) * range * 4 <= MOST_PERIODS,
  );
  // The golden ratio picks events that fall in no pattern of their own.
  const kept = within.filter((i) => (i * 0.618034) % 1 < MOST_EVENTS / within.length);
  const stimuli = Float64Array.from(kept, (i) => (stimuliMs[i] ?? 0) - startMs);
  const latencies = Float64Array.from(kept, (i) => latenciesMs[i] ?? 0);
  const spanMs = stimuli.at(-1) ?? 0;
  if (kept.length < FEWEST_FOR_PERIOD || !(spanMs > 10 * longestMs)) return undefined;
  const slope = Math.abs(driftOf(latencies, stimuli, "event")?.slope ?? 0);
  if (slope * momentsOf(stimuli).sd > MOST_ON_A_LINE * momentsOf(latencies).sd) return undefined;

  const responses = stimuli.map((ms, i) => ms + (latencies[i] ?? 0));
  const [first, step] = [1 / longestMs, 0.25 / spanMs];
  let best: { periodMs: number | null; lock: number } = { periodMs: null, lock: LOCKED };
  locksOf(responses, first, step, Math.ceil(range / step)).forEach((lock, i) => {
    const perMs = first + i * step;
    if (lock > best.lock && (locksOf(stimuli, perMs, 0, 1)[0] ?? 1) < LOOSE) best = { periodMs: 1 / perMs, lock };
  });
  return best.periodMs;
}
