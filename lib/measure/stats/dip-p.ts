import { firstAtLeast } from "../../base/numbers";
import TABLE from "./dip-table.json";

export const FEWEST_FOR_DIP = 4;

/**
 * The chance of so large a dip in a sample from a uniform distribution, the hardest case of a single mode. The table
 * holds quantiles of the dip times the root of the sample's size, which hardly change past its last row.
 */
export function dipP(dip: number, n: number): number {
  const { sizes, shares, quantiles } = TABLE;
  const above = Math.min(Math.max(firstAtLeast(sizes, n), 1), sizes.length - 1);
  const [small = 0, large = 0, ofSmall = [], ofLarge = []] = [
    sizes[above - 1],
    sizes[above],
    quantiles[above - 1],
    quantiles[above],
  ];
  const way = Math.min(1, Math.log(n / small) / Math.log(large / small));
  const row = ofSmall.map((value, i) => value + way * ((ofLarge[i] ?? 0) - value));
  // The table is rounded, and a small sample often has exactly the least dip.
  const scaled = dip * Math.sqrt(n);
  if (scaled <= (row[0] ?? 0) + 1e-4) return 1;
  const at = firstAtLeast(row, scaled);
  if (at === row.length) return 0;
  const [from = 0, to = 0, shareFrom = 0, shareTo = 0] = [row[at - 1], row[at], shares[at - 1], shares[at]];
  return 1 - (shareFrom + ((scaled - from) / (to - from)) * (shareTo - shareFrom));
}
