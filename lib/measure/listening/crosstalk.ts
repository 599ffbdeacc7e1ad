/** Tells when all that was heard of an instrument with no pitch is another instrument. */
import { groupBy } from "../../base/lists";
import { extent, median, robustSd, upTo } from "../../base/numbers";
import { dot } from "./filters";
import { cut } from "./octaves";
import { rowsSharedWith, type Slot } from "./slot";

const [LEAST_PAIRS, LEAST_SHARE, MOST_TRIED] = [4, 0.6, 15];
/** Sound crosses 10 m in this time. */
const FURTHEST_MS = 30;
/** Two machines differ by more than this from one note to the next. */
const LOCKED_MS = 1;
const [LENGTH_MS, SLACK_MS, LEAST_CORRELATION] = [15, 8, 0.8];

interface Pair {
  own: Slot;
  other: Slot;
  afterMs: number;
}

/** The best correlation of the starts of two sounds. Their slopes are compared, so that high partials count too. */
function likenessOf({ own, other }: Pair): number {
  const slopes = ({ spectra, heardMs = 0 }: Slot, slackMs: number): Float32Array => {
    const { samples } = cut(spectra.octaves.holding(8000), heardMs - slackMs, heardMs + LENGTH_MS + slackMs);
    return samples.subarray(1).map((sample, i) => sample - (samples[i] ?? 0));
  };
  const [a, b] = [slopes(own, 0), slopes(other, SLACK_MS)];
  const energy = dot(a, 0, a, 0, a.length);
  const at = (shift: number): number =>
    Math.abs(dot(a, 0, b, shift, a.length)) / Math.sqrt(energy * dot(b, shift, b, shift, a.length) + 1e-30);
  return extent(upTo(b.length - a.length).map(at))[1];
}

/** On one input: it starts just when the other does, and has nothing above the other's partials. */
function isSameSound({ own, other, afterMs }: Pair): boolean {
  const spectrum = own.usual?.spectrum ?? [];
  const above = spectrum.slice(rowsSharedWith(own, other).lastIndexOf(true) + 1);
  const hasOwn = other.isPitched && above.some((amplitude) => amplitude > 0.15 * extent(spectrum)[1]);
  return Math.abs(afterMs) < 2 * LOCKED_MS && !hasOwn;
}

/** On two inputs: it is a later and weaker copy. */
function isBleed(pair: Pair): boolean {
  const isWeaker = (pair.own.onset?.peak ?? 0) < 0.7 * (pair.other.onset?.peak ?? 0);
  return pair.afterMs > -SLACK_MS / 2 && isWeaker && likenessOf(pair) > LEAST_CORRELATION;
}

/** `slots` are one instrument's. */
export function isCrosstalk(slots: Slot[]): boolean {
  const heard = slots.filter(({ heardMs, isPitched }) => heardMs !== undefined && !isPitched);
  const pairs = heard.flatMap((own) =>
    own.neighbours
      .map((other): Pair => ({ own, other, afterMs: (own.heardMs ?? NaN) - (other.heardMs ?? NaN) }))
      .filter(({ other, afterMs }) => other.instrument !== own.instrument && Math.abs(afterMs) < FURTHEST_MS),
  );
  return [...groupBy(pairs, ({ other }) => other.instrument).values()].some((some) => {
    if (some.length < Math.max(LEAST_PAIRS, LEAST_SHARE * heard.length)) return false;
    const isLocked = robustSd(some.map(({ afterMs }) => afterMs)) <= LOCKED_MS;
    const isCopy = (pair: Pair): boolean =>
      pair.own.spectra === pair.other.spectra ? isLocked && isSameSound(pair) : isBleed(pair);
    return median(some.slice(0, MOST_TRIED).map((pair) => Number(isCopy(pair)))) === 1;
  });
}
