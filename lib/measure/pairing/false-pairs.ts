/** Tells of pairs that may be none. Each list of lags has NaN for a stimulus with no response. */
import { mean, median, steps } from "../../base/numbers";
import { counted, figure } from "../../base/words";
import type { Doubt } from "../verdict";

const MOST_NAMED = 5;
const MOST_OF_THEM = 0.8;
/** Two inputs that get the same signal may differ by a sample or two. */
export const EARLY_MS = -0.05;

const present = (lags: Float64Array): Float64Array => lags.filter((lag) => !Number.isNaN(lag));

export function farWarning(track: string, lags: Float64Array, far: number[], firstEvent: number): string {
  const named = far
    .slice(0, MOST_NAMED)
    .map((place) => `event ${place + firstEvent} at ${figure(lags[place] ?? 0)} ms`);
  const rest = lags.slice();
  for (const place of far) rest[place] = NaN;
  return `"${track}" has ${counted(far.length, "pair")} far from the rest, perhaps of stray noises: ${named.join(", ")}${far.length > MOST_NAMED ? " and more" : ""}. The mean from onset to onset is ${figure(mean(present(lags)))} ms with and ${figure(mean(present(rest)))} ms without.`;
}

/**
 * A window that starts at 0 hides swapped tracks: each stimulus gets no response, or that of the next. This gives the lags
 * to the responses just before the stimuli, if the first and nearly all others have one, and more than were paired.
 */
export function earlierLags(stimuli: Float64Array, responses: Float64Array, paired: number): Float64Array | undefined {
  const reachMs = median(steps(stimuli)) / 2;
  let next = 0;
  const lags = stimuli.map((atMs) => {
    while ((responses[next] ?? Infinity) < atMs) next++;
    const lag = (responses[next - 1] ?? NaN) - atMs;
    return lag > -reachMs ? lag : NaN;
  });
  const { length } = present(lags);
  return !Number.isNaN(lags[0]) && length > paired && length >= MOST_OF_THEM * stimuli.length ? lags : undefined;
}

export function orderDoubt(stimulus: string, response: string, lags: Float64Array): Doubt | undefined {
  const typical = median(present(lags));
  if (!(typical < EARLY_MS)) return undefined;
  const late = response === "response" ? "" : `, "${response}",`;
  const early = stimulus === "stimulus" ? "" : `, "${stimulus}"`;
  return {
    kind: "order",
    text: `The response${late} comes ${figure(-typical)} ms before its stimulus${early}. Are the channels swapped? Check the wiring. If it can really be early, use the budget for playing together, or start onset-pair's window below 0.`,
  };
}
