/** Finds in the waveform where a sound first reaches a tenth of its peak, given roughly when it began. */
import { clamp } from "../../base/numbers";
import { framesIn } from "./detector";
import type { ReadAround } from "./impulses";
import { fitPredictor, newSound, surprises } from "./linear-prediction";

/** The sound that was there before is learnt from this much of it. */
const LEARN_MS = 30;
/** Each sample is foretold from this much before it. */
const MEMORY_MS = 0.55;
const [LEAST_ORDER, GREATEST_ORDER] = [16, 64];
/** The new sound begins within these times of the rough one. */
const [EARLIEST_MS, LATEST_MS] = [16, 12];
/** A bass that swells has reached its peak by then. */
const PEAK_MS = 40;
/** The sound that was there before can be foretold for about this long. */
const FORESEEN_MS = 10;
const TENTH = 0.1;

export interface Attack {
  frame: number;
  /** The largest samples after it, and just before it. */
  peak: number;
  before: number;
  /** The largest once its first few milliseconds are over. */
  held: number;
}

export function peakIn(x: Float32Array, from = 0, to = x.length): number {
  let peak = 0;
  for (let i = from; i < to; i++) peak = Math.max(peak, Math.abs(x[i] ?? 0));
  return peak;
}

/** The place that best parts `x` into a softer stretch and a louder one, by the likelihood of their two variances. */
function riseIn(x: Float64Array, least: number): number {
  const total = x.reduce((sum, value) => sum + value * value, 0);
  // Without it, digital silence would be infinitely likely.
  const floor = (1e-6 * total) / x.length;
  let best = { at: x.length >> 1, cost: Infinity };
  for (let at = 1, sum = 0; at < x.length - least; at++) {
    sum += (x[at - 1] ?? 0) ** 2;
    const before = sum / at + floor;
    const after = (total - sum) / (x.length - at) + floor;
    if (at < least || after <= before) continue;
    const cost = at * Math.log(before) + (x.length - at) * Math.log(after);
    if (cost < best.cost) best = { at, cost };
  }
  return best.at;
}

function firstOver(x: Float32Array, from: number, level: number): number {
  return x.findIndex((sample, i) => i >= from && Math.abs(sample) >= level);
}

export function attackNear(read: ReadAround, roughFrame: number, sampleRate: number): Attack {
  const frames = (ms: number): number => framesIn(ms, sampleRate);
  const from = frames(LEARN_MS);
  const origin = roughFrame - frames(EARLIEST_MS) - from;
  const to = from + frames(EARLIEST_MS + LATEST_MS);
  const x = read(origin, to + frames(PEAK_MS));

  const weights = fitPredictor(x.subarray(0, from), clamp(frames(MEMORY_MS), LEAST_ORDER, GREATEST_ORDER));
  const start = from + riseIn(surprises(x, from, to, weights), frames(1));
  const [peak, before] = [peakIn(x, start, start + frames(PEAK_MS)), peakIn(x, start - frames(25), start)];
  const [peakBefore, held] = [peakIn(x, 0, from), peakIn(x, start + frames(5), start + frames(PEAK_MS))];
  const foundAt = (at: number): Attack => ({ frame: origin + at, peak, before, held });
  if (peakBefore < TENTH * peak) return foundAt(firstOver(x, from, TENTH * peak));

  const own = newSound(x, start, start + frames(FORESEEN_MS), weights);
  const tenth = TENTH * Math.max(peakIn(own), peak - before);
  const soon = firstOver(own, 0, tenth);
  // If it swells for longer than that, it has reached a tenth once it stands that far over the old sound.
  return foundAt(soon >= 0 ? start + soon : Math.max(start, firstOver(x, start, before + tenth)));
}
