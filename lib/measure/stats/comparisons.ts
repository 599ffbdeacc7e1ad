import { momentsOf } from "./describe";
import type { GroupSeries } from "./series";
import { betweenGroups, type TTest } from "./t-tests";

/** Of two groups that differ in one factor. The difference is `a` less `b`. */
export interface Comparison extends Partial<TTest> {
  measure: string;
  factor: string;
  a: string;
  b: string;
  /** The levels that they share. */
  at: Record<string, string>;
  difference?: number;
  /** Holm's correction, over the comparisons of this measure. */
  pHolm?: number;
  reason?: string;
}

export const MOST_COMPARISONS = 500;

/** Gives nothing if there would be too many. */
export function compare(series: GroupSeries[], factors: string[]): Comparison[] | undefined {
  const groups = series.map(({ group, values }) => ({ ...group, moments: momentsOf(values) }));
  const pairs = groups.flatMap((a, index) =>
    groups.slice(index + 1).flatMap((b) => {
      const differing = factors.filter((_, i) => a.levels[i] !== b.levels[i]);
      return differing.length === 1 ? [{ a, b, factor: differing[0] ?? "" }] : [];
    }),
  );
  if (pairs.length > MOST_COMPARISONS) return undefined;
  const comparisons = pairs.map(({ a, b, factor }): Comparison => {
    const place = factors.indexOf(factor);
    const at = Object.fromEntries(
      factors.map((name, i) => [name, a.levels[i] ?? ""] as const).filter(([name]) => name !== factor),
    );
    const about = { measure: a.measure, factor, a: a.levels[place] ?? "", b: b.levels[place] ?? "", at };
    if (a.moments.n < 2 || b.moments.n < 2) return { ...about, reason: "each group needs at least 2 values" };
    const difference = a.moments.mean - b.moments.mean;
    if (a.moments.sd === 0 && b.moments.sd === 0)
      return { ...about, difference, reason: "neither group has any variance" };
    return { ...about, difference, ...betweenGroups(a.moments, b.moments) };
  });
  const tested = comparisons.filter(({ p }) => p !== undefined).sort((a, b) => (a.p ?? 0) - (b.p ?? 0));
  let least = 0;
  tested.forEach(
    (one, rank) => (one.pHolm = least = Math.max(least, Math.min(1, (tested.length - rank) * (one.p ?? 0)))),
  );
  return comparisons;
}
