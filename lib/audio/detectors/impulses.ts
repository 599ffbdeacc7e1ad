import { extent } from "../../base/numbers";
import { peakNear, REACH } from "../between-samples";
import { framesIn } from "./detector";

/** Gives `count` samples from frame `first` on. */
export type ReadAround = (first: number, count: number) => Float32Array;

/** A sinc is at half its height this share of the way to its first zero. */
const HALF_HEIGHT_AT = 0.6034;
const WIDEST_LOBE_MS = 60;

/** The main lobe of a band-limited impulse as wide as the one at `frame`, from zero crossing to zero crossing. */
function matchedFilter(read: ReadAround, frame: number, sampleRate: number): Float64Array {
  const middle = framesIn(WIDEST_LOBE_MS, sampleRate);
  const x = read(frame - middle, 2 * middle + 1);
  const half = (x[middle] ?? 0) / 2;
  let [left, right] = [middle, middle];
  while ((x[left - 1] ?? 0) > half) left--;
  while ((x[right + 1] ?? 0) > half) right++;
  const toZero = (right - left + 1) / 2 / HALF_HEIGHT_AT;
  const reach = Math.floor(toZero);
  return new Float64Array(2 * reach + 1).map((_, i) => {
    const phase = (Math.PI * (i - reach)) / toZero;
    return phase === 0 ? 1 : Math.sin(phase) / phase;
  });
}

/** Wright (4.1). The filter is centred, so it delays nothing, and each track can have its own. */
export function impulseTimer(read: ReadAround, sampleRate: number): (frame: number) => number {
  let filter: Float64Array | undefined;
  return (frame) => {
    const taps = (filter ??= matchedFilter(read, frame, sampleRate));
    const reach = (taps.length - 1) / 2;
    // Noise moves the highest sample about on a broad top.
    const search = Math.ceil(reach / 2) + 1;
    const side = search + REACH + 2;
    const x = read(frame - side - reach, 2 * (side + reach) + 1);
    const filtered = new Float64Array(2 * side + 1).map((_, i) => {
      let total = 0;
      for (let tap = 0; tap < taps.length; tap++) total += (taps[tap] ?? 0) * (x[i + tap] ?? 0);
      return total;
    });
    const near = filtered.subarray(side - search, side + search + 1);
    return frame - side + peakNear(filtered, side - search + near.indexOf(extent(near)[1]));
  };
}
