/** Hartigan and Hartigan's dip (1985): how far a sample's distribution lies from the nearest one with a single mode. */

/** The corners of the hull below (`side` 1) or above (-1) the points (x[i], i), from `low` to `high`. */
function hull(x: Float64Array, low: number, high: number, side: number): number[] {
  const corners = [low];
  for (let i = low + 1; i <= high; i++) {
    while (corners.length > 1) {
      const [a = 0, b = 0] = [corners[corners.length - 2], corners[corners.length - 1]];
      const turn = ((x[b] ?? 0) - (x[a] ?? 0)) * (i - b) - ((x[i] ?? 0) - (x[b] ?? 0)) * (b - a);
      if (side * turn > 0) break;
      corners.pop();
    }
    corners.push(i);
  }
  return corners;
}

/** The height at `x[i]` of the line from point `a` to point `b`. */
const chord = (x: Float64Array, a: number, b: number, i: number): number =>
  a + (((x[i] ?? 0) - (x[a] ?? 0)) * (b - a)) / ((x[b] ?? 0) - (x[a] ?? 0));

/** How far the steps of the distribution stray from a hull, between two of its corners. */
function straying(x: Float64Array, corners: number[], side: number): number {
  let farthest = 1;
  corners.forEach((b, index) => {
    const a = corners[index - 1] ?? b;
    if (x[a] !== x[b]) for (let i = a; i <= b; i++) farthest = Math.max(farthest, side * (i - chord(x, a, b, i)) + 1);
  });
  return farthest;
}

/** The widest gap between the hulls, and the corners around it, between which the mode must lie. */
function widestGap(x: Float64Array, below: number[], above: number[]): { gap: number; low: number; high: number } {
  let widest = { gap: 0, low: below[0] ?? 0, high: below.at(-1) ?? 0 };
  for (let [b, a] = [1, 1]; b < below.length - 1 || a < above.length - 1;) {
    const [lastBelow = 0, nextBelow = 0, lastAbove = 0, nextAbove = 0] = [
      below[b - 1],
      below[b],
      above[a - 1],
      above[a],
    ];
    const isAbove = nextAbove < nextBelow;
    const gap =
      1 +
      (isAbove
        ? nextAbove - chord(x, lastBelow, nextBelow, nextAbove)
        : chord(x, lastAbove, nextAbove, nextBelow) - nextBelow);
    if (gap >= widest.gap) widest = { gap, low: isAbove ? lastBelow : nextBelow, high: nextAbove };
    if (isAbove) a++;
    else b++;
  }
  return widest;
}

/** Of values in rising order. It is never under 1 / 2n. */
export function dipOf(x: Float64Array): number {
  let [low, high, steps] = [0, x.length - 1, 1];
  // Narrow the stretch that holds the mode. Outside it, the distribution must be convex before and concave after.
  while (x[low] !== x[high]) {
    const [below, above] = [hull(x, low, high, 1), hull(x, low, high, -1)];
    const mode = widestGap(x, below, above);
    if (mode.gap < steps || (mode.low === low && mode.high === high)) break;
    steps = Math.max(
      steps,
      straying(
        x,
        below.filter((i) => i <= mode.low),
        1,
      ),
      straying(
        x,
        above.filter((i) => i >= mode.high),
        -1,
      ),
    );
    ({ low, high } = mode);
  }
  return steps / (2 * x.length);
}
