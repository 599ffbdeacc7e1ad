/** Whether values that name no unit may be taken for ms. */
import { median } from "../../base/numbers";
import type { Doubt } from "../verdict";

/** Few devices answer in under 1 ms, and nearly all in under 1 s. */
const LEAST_MS = 1;
/** Few take seconds. A microcontroller counts whole µs, and a MIDI message takes at least 320 of them. */
const [MOST_MS, MOST_WHOLE_MS] = [2000, 320];

export function unitDoubt(values: Float64Array): Doubt | undefined {
  const sizes = values.filter((value) => !Number.isNaN(value) && value !== 0).map(Math.abs);
  const typical = median(sizes);
  const isLarge = typical >= MOST_MS || (typical >= MOST_WHOLE_MS && sizes.every(Number.isInteger));
  if (!(typical < LEAST_MS) && !isLarge) return undefined;
  const shown = (value: number): number => Number(value.toPrecision(3));
  const other = isLarge ? `µs, and so ${shown(typical / 1000)} ms` : `seconds, and so ${shown(typical * 1000)} ms`;
  return {
    kind: "unit",
    text: `The values name no unit, and were taken as ms. But a typical one, ${shown(typical)}, could be in ${other}. Choose the unit, or put it in the header, as in "latency (${isLarge ? "us" : "s"})" or "latency (ms)".`,
  };
}
