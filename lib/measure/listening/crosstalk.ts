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
const [LENGTH_MS, LEAST_CORRELATION, MOST_GAIN] = [15, 0.8, 0.7];

interface Pair {
  own: Slot;
  other: Slot;
  afterMs: number;
}

/** How the start of a sound matches the other's input, where it matches best. Slopes are compared, so that high partials count too. */
function matchOf({ own, other }: Pair): { correlation: number; gain: number; lagMs: number } {
  const { heardMs = 0 } = own;
  const slopes = ({ spectra }: Slot, slackMs: number): Float32Array => {
    const { samples } = cut(spectra.octaves.holding(8000), heardMs - slackMs, heardMs + LENGTH_MS + slackMs);
    return samples.subarray(1).map((sample, i) => sample - (samples[i] ?? 0));
  };
  const [a, b] = [slopes(own, 0), slopes(other, FURTHEST_MS)];
  const energy = dot(a, 0, a, 0, a.length);
  const energyAt = (shift: number): number => dot(b, shift, b, shift, a.length) + 1e-30;
  const correlations = upTo(b.length - a.length).map(
    (shift) => Math.abs(dot(a, 0, b, shift, a.length)) / Math.sqrt(energy * energyAt(shift) + 1e-30),
  );
  const correlation = extent(correlations)[1];
  const shift = correlations.indexOf(correlation);
  const lagMs = FURTHEST_MS * (1 - (2 * shift) / correlations.length);
  return { correlation, gain: Math.sqrt(energy / energyAt(shift)), lagMs };
}

/** On one input: it starts just when the other does, and has nothing above the other's partials. */
function isSameSound({ own, other, afterMs }: Pair): boolean {
  const spectrum = own.usual?.spectrum ?? [];
  const above = spectrum.slice(rowsSharedWith(own, other).lastIndexOf(true) + 1);
  const hasOwn = other.isPitched && above.some((amplitude) => amplitude > 0.15 * extent(spectrum)[1]);
  return Math.abs(afterMs) < 2 * LOCKED_MS && !hasOwn;
}

/** On two inputs: it is a later and weaker copy. Its own bleed on the other input is just as like it. */
function isBleed(pair: Pair): boolean {
  const { correlation, gain, lagMs } = matchOf(pair);
  return correlation > LEAST_CORRELATION && gain < MOST_GAIN && lagMs > -LOCKED_MS / 2;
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
