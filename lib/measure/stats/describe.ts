import { clamp, extent, mean, type Numbers, quantileOfSorted, sum } from "../../base/numbers";
import { twoTailedT } from "./distributions";

export interface Moments {
  n: number;
  mean: number;
  /** NaN for one value. */
  sd: number;
}

export interface Histogram {
  from: number;
  width: number;
  counts: number[];
}

export interface Drift {
  /** Change in latency for each second, or for each event if there are no times. */
  slope: number;
  per: "second" | "event";
  /** From the first event to the last. */
  total: number;
  p: number;
}

export const BLOCK = 40;

/** Differences of large times carry rounding error, and so do large values. Neither is variance. */
export const roundingAt = (value: number): number => 1e-8 + 1e-14 * Math.abs(value);

export function momentsOf(values: Numbers): Moments {
  const [n, [least, greatest], centre] = [values.length, extent(values), mean(values)];
  if (n > 1 && greatest - least <= roundingAt(centre)) return { n, mean: clamp(centre, least, greatest), sd: 0 };
  let squares = 0;
  for (let i = 0; i < n; i++) squares += ((values[i] ?? 0) - centre) ** 2;
  return { n, mean: centre, sd: Math.sqrt(squares / (n - 1)) };
}

/** Schultz's variability: the mean SD of whole blocks of consecutive values. No block spans two of `runs`. */
export function blockSd(runs: Float64Array[]): number {
  const sds: number[] = [];
  for (const run of runs)
    for (let at = 0; at + BLOCK <= run.length; at += BLOCK) sds.push(momentsOf(run.subarray(at, at + BLOCK)).sd);
  return mean(sds);
}

/** Freedman and Diaconis' width, made a whole number of measuring steps so that the steps leave no comb. */
export function histogramOf(rising: Float64Array, resolution: number): Histogram {
  const [least = 0, greatest = 0] = [rising[0], rising.at(-1)];
  const range = momentsOf(rising).sd > 0 ? greatest - least : 0;
  if (range === 0)
    return { from: least - (resolution || 0.001) / 2, width: resolution || 0.001, counts: [rising.length] };
  const spread = quantileOfSorted(rising, 0.75) - quantileOfSorted(rising, 0.25);
  let width = clamp(
    (2 * spread) / Math.cbrt(rising.length),
    range / 60,
    range / Math.min(40, 2 * Math.log2(rising.length) + 1),
  );
  if (resolution > 1e-6 * width) width = resolution * Math.max(1, Math.round(width / resolution));
  const from = least - resolution / 2;
  const counts = new Array<number>(Math.max(1, Math.ceil((greatest - from) / width - 1e-9))).fill(0);
  for (const value of rising) {
    const bin = Math.min(counts.length - 1, Math.floor((value - from) / width));
    counts[bin] = (counts[bin] ?? 0) + 1;
  }
  return { from, width, counts };
}

/** A straight line by least squares. It needs three values that are not all alike, at different places. */
export function driftOf(values: Float64Array, places: Float64Array, per: Drift["per"]): Drift | undefined {
  const [x, y] = [momentsOf(places), momentsOf(values)];
  if (y.n < 3 || !(x.sd > 0) || !(y.sd > 0)) return undefined;
  const r = sum(values.map((value, i) => (value - y.mean) * ((places[i] ?? 0) - x.mean))) / ((y.n - 1) * x.sd * y.sd);
  const slope = (r * y.sd) / x.sd;
  const [first, last] = extent(places);
  return {
    slope,
    per,
    total: slope * (last - first),
    p: r * r >= 1 ? 0 : twoTailedT(r * Math.sqrt((y.n - 2) / (1 - r * r)), y.n - 2),
  };
}
