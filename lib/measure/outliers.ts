/** Values that lie far from the rest, as two stray noises do when they are taken for a stimulus and its response. */
import { median } from "../base/numbers";

const FEWEST_VALUES = 4;
/** In SDs, estimated from the median distance so that the far values have no say in it. */
const FAR = 10;
const SD_PER_MEDIAN_DISTANCE = 1.4826;
/** Where most values are alike to the sample, the next sample is not far. */
const LEAST_FAR_MS = 1;

/** Their places. NaN is passed over. More than a few are a second hump, as from polling, and none is given. */
export function outliersIn(values: Float64Array): number[] {
  const present = values.filter((value) => !Number.isNaN(value));
  const { length } = present;
  if (length < FEWEST_VALUES) return [];
  const middle = median(present);
  const sd = SD_PER_MEDIAN_DISTANCE * median(present.map((value) => Math.abs(value - middle)));
  // A handful of values may well be much closer together than their kind is.
  const farMs = Math.max(LEAST_FAR_MS, FAR * sd) * (length < 10 ? 2 : 1);
  const places: number[] = [];
  values.forEach((value, place) => Math.abs(value - middle) > farMs && places.push(place));
  return places.length <= Math.max(length / 10, Math.min(length / 3, 5)) ? places : [];
}
