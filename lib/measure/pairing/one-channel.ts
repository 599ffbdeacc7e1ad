/** One microphone hears a stimulus and then its response, with a longer wait before the next stimulus. */
import { sorted, steps, sum } from "../../base/numbers";

/** The waits between pairs must be this many times those within them. */
const LEAST_CONTRAST = 1.5;
/** Fewer short or long waits than this share are stray sounds or pauses, not a pattern. */
const LEAST_SHARE = 0.2;

export interface Halves {
  stimuli: Float64Array;
  responses: Float64Array;
  /** A response comes no later than this. */
  withinMs: number;
}

/** The wait that best parts the short ones from the long, by Otsu's rule on their logarithms. */
function dividingWait(waitsMs: Float64Array): number | undefined {
  const logs = sorted(waitsMs.map((ms) => Math.log(Math.max(ms, 0.001))));
  const total = sum(logs);
  let [below, best, dividing]: [number, number, number | undefined] = [0, 0, undefined];
  for (let count = 1; count < logs.length; count++) {
    const [last = 0, next = 0, rest] = [logs[count - 1], logs[count], logs.length - count];
    below += last;
    const contrast = (total - below) / rest - below / count;
    const score = count * rest * contrast ** 2;
    const isPattern = Math.min(count, rest) >= LEAST_SHARE * logs.length && contrast >= Math.log(LEAST_CONTRAST);
    if (isPattern && score > best) [best, dividing] = [score, Math.exp((last + next) / 2)];
  }
  return dividing;
}

/** Gives nothing if the sounds do not come in pairs. */
export function splitPairs(onsets: Float64Array): Halves | undefined {
  const waits = steps(onsets);
  const withinMs = waits.length === 1 ? 2 * (waits[0] ?? 0) : dividingWait(waits);
  if (withinMs === undefined) return undefined;
  const isFirst = (index: number): boolean => (waits[index - 1] ?? Infinity) > withinMs;
  const [stimuli, responses] = [onsets.filter((_, i) => isFirst(i)), onsets.filter((_, i) => !isFirst(i))];
  return responses.length <= 2 * stimuli.length ? { stimuli, responses, withinMs } : undefined;
}
