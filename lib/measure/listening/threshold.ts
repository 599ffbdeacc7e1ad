/** The definition of an onset: where a sound first reaches a tenth of its peak. */
import { peakOf, powerOf } from "./filters";
import { cut, type Excerpt, indexAt, timeAt } from "./octaves";

export const ONSET_SHARE = 0.1;
/** Noise seldom reaches this many times its RMS. */
export const CREST = 3;
export const PEAK_WITHIN_MS = 45;
const [QUIET_MS, WITHIN_MS] = [14, 4];

export interface Threshold {
  /** The highest sample, and the RMS before it. */
  peak: number;
  background: number;
  /** The onset, if it is near where it was sought, and all before it is quieter. */
  ms?: number;
}

export function thresholdIn(sound: Excerpt, nearMs: number): Threshold {
  const excerpt = cut(sound, nearMs - QUIET_MS, nearMs + PEAK_WITHIN_MS);
  const { samples } = excerpt;
  const peak = peakOf(samples, indexAt(excerpt, nearMs));
  const background = Math.sqrt(powerOf(samples, 0, indexAt(excerpt, nearMs - WITHIN_MS)));
  // Noise lifts a faint lead-in, such as a mallet's rattle, over the threshold.
  const first = samples.findIndex((sample) => Math.abs(sample) >= ONSET_SHARE * peak + 2 * background);
  const ms = timeAt(excerpt, first);
  const isPlain = Math.abs(ms - nearMs) <= WITHIN_MS && CREST * background < ONSET_SHARE * peak;
  return { peak, background, ...(isPlain && { ms }) };
}
