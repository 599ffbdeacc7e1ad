// Makes lib/measure/stats/dip-table.json by simulation: the dips of seeded samples from a uniform distribution.
import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";

/** @type {(path: string) => unknown} */
const built = (path) => createRequire(import.meta.url)(`../dist/lib/${path}`);
const { quantileOfSorted } = /** @type {{ quantileOfSorted: (rising: Float64Array, share: number) => number }} */ (
  built("base/numbers")
);
const { seededUniform } = /** @type {{ seededUniform: (seed: number) => () => number }} */ (built("base/random"));
const { dipOf } = /** @type {{ dipOf: (rising: Float64Array) => number }} */ (built("measure/stats/dip"));

const sizes = [4, 5, 6, 7, 8, 10, 12, 15, 20, 30, 50, 100, 200, 500, 2000, 10_000];
const shares = [
  0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.98, 0.99, 0.995, 0.999, 0.9999,
];

const quantiles = sizes.map((n) => {
  const uniform = seededUniform(n);
  const dips = new Float64Array(n > 500 ? 20_000 : 100_000).map(() => {
    // Sums of exponential gaps are a uniform sample, already in order.
    let place = 0;
    return Math.sqrt(n) * dipOf(new Float64Array(n).map(() => (place -= Math.log(uniform()))));
  });
  dips.sort();
  return shares.map((share) => Number(quantileOfSorted(dips, share).toFixed(4)));
});

writeFileSync(
  new URL("../lib/measure/stats/dip-table.json", import.meta.url),
  JSON.stringify({ sizes, shares, quantiles }),
);
