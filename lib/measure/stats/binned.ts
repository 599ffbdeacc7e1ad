/** What can and cannot be said of values that came from another tool's histogram. */
import { extent } from "../../base/numbers";
import { type Budget, judge, type Judgement } from "./budget";

/** The exact extremes are put back in the middle of their bins, so that a histogram has the tool's own bars. */
export function inTheirBins(rising: Float64Array, widthMs: number): Float64Array {
  const inner = rising.find((value) => value > (rising[0] ?? 0) && value < (rising.at(-1) ?? 0));
  if (inner === undefined || widthMs === 0) return rising;
  return rising.map((value) => inner + widthMs * Math.round((0.999_999 * (value - inner)) / widthMs));
}

/** Judges them at both ends of their bins. `widths` has each value's, or 0 for a value that is exact. */
export function judgeBinned(
  values: Float64Array,
  widths: Float64Array,
  missed: number,
  sd: number,
  budget: Budget,
): Judgement {
  const [, greatest] = extent(values);
  const ceiling = values.some((value, i) => value === greatest && widths[i] === 0) ? greatest : Infinity;
  const at = (side: number): Judgement =>
    judge(
      values.map((value, i) => Math.min(ceiling, Math.max(0, value + (side * 0.999 * (widths[i] ?? 0)) / 2))),
      missed,
      sd,
      budget,
    );
  const [best, worst] = [at(-1), at(1)];
  if (best.within === worst.within) return best;
  const isSure = best.pass === worst.pass;
  return {
    ...worst,
    pass: isSure ? worst.pass : null,
    text: `${isSure ? "" : "the bins are too coarse to judge: "}${worst.within} to ${best.text}`,
  };
}
