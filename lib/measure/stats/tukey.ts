/** All differences between a factor's levels, with p-values that allow for there being many (Hothorn and others, 2008). */
import { firstAtLeast, upTo } from "../../base/numbers";
import { seededNormal } from "../../base/random";
import { twoTailedNormal } from "./distributions";
import { apply, type Matrix, rootOf } from "./matrices";

export interface Contrast {
  contrast: string;
  estimate: number;
  se: number;
  z: number;
  p: number;
}

export const MOST_TUKEY_LEVELS = 24;

const DRAWS = 200_000;
/** Below this, too few draws fall in the tail, and Bonferroni's bound is close. */
const LEAST_DRAWN_P = 0.002;

/** `effects` and `covariance` are of each level after the first, less the first. */
export function tukey(levels: string[], effects: number[], covariance: Matrix, seed: number): Contrast[] {
  const at = (i: number, j: number): number => covariance[i - 1]?.[j - 1] ?? 0;
  const pairs = upTo(levels.length).flatMap((a) =>
    upTo(levels.length)
      .filter((b) => b > a)
      .map((b) => ({
        a,
        b,
        estimate: (effects[b - 1] ?? 0) - (effects[a - 1] ?? 0),
        se: Math.sqrt(at(a, a) + at(b, b) - 2 * at(a, b)),
      })),
  );
  let largest: Float64Array | undefined;
  /** The largest z among the pairs, drawn many times with no true difference. */
  const draw = (): Float64Array => {
    const [normal, root] = [seededNormal(seed), rootOf(covariance)];
    return new Float64Array(DRAWS)
      .map(() => {
        const drawn = [0, ...apply(root, effects.map(normal))];
        let most = 0;
        for (const { a, b, se } of pairs) most = Math.max(most, Math.abs((drawn[b] ?? 0) - (drawn[a] ?? 0)) / se);
        return most;
      })
      .sort();
  };
  return pairs.map(({ a, b, estimate, se }) => {
    const z = estimate / se;
    const bound = Math.min(1, pairs.length * twoTailedNormal(z));
    const p =
      pairs.length === 1 || bound < LEAST_DRAWN_P
        ? bound
        : Math.min(bound, 1 - firstAtLeast((largest ??= draw()), Math.abs(z)) / DRAWS);
    return { contrast: `${levels[b] ?? ""} - ${levels[a] ?? ""}`, estimate, se, z, p };
  });
}
