/** Small sums over lists of numbers. An empty list gives NaN. */

export type Numbers = ArrayLike<number> & Iterable<number>;

export function sum(values: Numbers): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i] ?? 0;
  return total;
}

export const mean = (values: Numbers): number => sum(values) / values.length;

export const sorted = (values: Numbers): Float64Array => new Float64Array(values).sort();

/** R's type 7, of values in rising order. */
export function quantileOfSorted(values: Numbers, share: number): number {
  const place = (values.length - 1) * share;
  const [below = NaN, above = NaN] = [values[Math.floor(place)], values[Math.ceil(place)]];
  return below + (above - below) * (place % 1);
}

/** Puts right only the stretch that holds `place`, by Hoare's selection, with nothing smaller after it. */
function sortAround(list: Float64Array, place: number): void {
  let [low, high] = [0, list.length - 1];
  // The limit on rounds keeps an unlucky order from taking much longer than a whole sort.
  for (let round = 0; round < 40 && high - low > 16; round++) {
    const pivot = list[(low + high) >>> 1] ?? 0;
    let [left, right] = [low, high];
    while (left <= right) {
      while ((list[left] ?? pivot) < pivot) left++;
      while ((list[right] ?? pivot) > pivot) right--;
      if (left > right) break;
      const held = list[left] ?? 0;
      list[left++] = list[right] ?? 0;
      list[right--] = held;
    }
    if (place <= right) high = right;
    else if (place >= left) low = left;
    else return;
  }
  list.subarray(low, high + 1).sort();
}

export function quantile(values: Numbers, share: number): number {
  const list = new Float64Array(values);
  if (Number.isNaN(sum(list))) return quantileOfSorted(list.sort(), share);
  const below = Math.floor((list.length - 1) * share);
  sortAround(list, below);
  if (below + 1 < list.length) list[below + 1] = extent(list.subarray(below + 1))[0];
  return quantileOfSorted(list, share);
}

export const median = (values: Numbers): number => quantile(values, 0.5);

/** The least and the greatest. NaN is passed over. */
export function extent(values: Numbers): [number, number] {
  let [least, greatest] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    const value = values[i] ?? NaN;
    if (value < least) least = value;
    if (value > greatest) greatest = value;
  }
  return least <= greatest ? [least, greatest] : [NaN, NaN];
}

/** The first place in a rising list that holds at least `value`, or the list's length. */
export function firstAtLeast(rising: Numbers, value: number): number {
  let [low, high] = [0, rising.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((rising[middle] ?? 0) < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Each value less the one before it. */
export function steps(values: Numbers): Float64Array {
  const all = new Float64Array(Math.max(0, values.length - 1));
  for (let i = 0; i < all.length; i++) all[i] = (values[i + 1] ?? 0) - (values[i] ?? 0);
  return all;
}

export const upTo = (count: number): number[] => Array.from({ length: count }, (_, index) => index);

/** Where the top of the parabola through three evenly spaced points lies, in steps from the middle one. */
export function parabolaTop(before: number, at: number, after: number): number {
  const bend = before - 2 * at + after;
  return bend < 0 ? Math.max(-1, Math.min(1, (before - after) / (2 * bend))) : 0;
}

export const clamp = (value: number, least: number, greatest: number): number =>
  Math.max(least, Math.min(greatest, value));

/** The SD that normal values would have, by their median distance from the median. Outliers do not move it. */
export function robustSd(values: Numbers): number {
  const middle = median(values);
  return 1.4826 * median(Float64Array.from(values, (value) => Math.abs(value - middle)));
}
