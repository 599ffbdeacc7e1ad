/** Schultz's test for polling: a device that polls has latencies in several humps. */
import { mean, upTo } from "../../base/numbers";
import { seededUniform } from "../../base/random";
import { dipOf } from "./dip";
import { dipP } from "./dip-p";

export interface Polling {
  /** What the values were spread over, or 0. */
  resolution: number;
  dip: number;
  dipP: number;
  multimodal: boolean;
  verdict: string;
}

export const CRITICAL_DIP = 0.05;
export const SPREADS = 5;
const LEAST_FOR_A_TRIAL = 100;

const RATES = [8000, 11_025, 16_000, 22_050, 32_000, 44_100, 48_000, 88_200, 96_000, 176_400, 192_000];
/** Never more than 1 ms: two humps 8 ms apart are polling, and not a coarse clock. */
const RESOLUTIONS_MS = [1, 0.5, 0.1, 0.01, 0.001, ...RATES.map((rate) => 1000 / rate)].sort((a, b) => b - a);

/** The coarsest usual step on which all the values lie, or 0. */
export function resolutionIn(rising: Float64Array): number {
  const [least = 0, greatest = 0] = [rising[0], rising.at(-1)];
  // A file may have rounded the steps to a microsecond.
  const isOn = (step: number): boolean =>
    rising.every(
      (value) => Math.abs(value - least - step * Math.round((value - least) / step)) <= Math.min(0.0011, step / 18),
    );
  // Values that all lie on the same step say nothing of its size.
  return RESOLUTIONS_MS.find((step) => greatest - least > step / 2 && isOn(step)) ?? 0;
}

/**
 * Rounding makes a hump of every step, so each value is first moved at random within its step. The polls fall
 * differently in each trial, which would fill the gaps between the humps, so trials that are long enough are tested
 * one by one, as Schultz's were.
 */
export function pollingOf(
  rising: Float64Array,
  resolution: number,
  seed: number,
  trials: Float64Array[] = [],
): Polling {
  const parts = trials.length > 1 && trials.every(({ length }) => length >= LEAST_FOR_A_TRIAL) ? trials : [rising];
  const uniform = seededUniform(seed);
  const isNeverNegative = (rising[0] ?? 0) >= 0;
  const spread = (value: number): number => {
    const moved = value + 0.98 * resolution * (uniform() - 0.5);
    return isNeverNegative ? Math.abs(moved) : moved;
  };
  const dip = mean(
    upTo(resolution > 0 ? SPREADS : 1).flatMap(() =>
      parts.map((part) => dipOf((resolution > 0 ? part.map(spread) : part.slice()).sort())),
    ),
  );
  const p = dipP(dip, Math.round(rising.length / parts.length));
  // Under about 100 values, a single hump passes 0.05 by chance.
  const multimodal = dip > CRITICAL_DIP && p < 0.05;
  const verdict = multimodal
    ? "several humps, as from a device that polls"
    : dip > CRITICAL_DIP
      ? "too few values to tell"
      : p < 0.05
        ? "slight humps, under Schultz's limit for polling"
        : "one hump, so no sign of polling";
  return { resolution, dip, dipP: p, multimodal, verdict };
}
