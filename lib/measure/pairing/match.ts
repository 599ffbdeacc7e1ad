/** Pairs two tracks by time. Nothing rests on an event's place in its list, so a miss or a double shifts nothing. */
import { quantile, steps } from "../../base/numbers";
import { throughFullBuffer } from "./backlog";
import type { Window } from "./follow";
import { polled, stalling, steady } from "./latency-models";
import { type Candidate, lagsOf, type Search, search, startingLags } from "./search";

export interface Match {
  /** For each stimulus, the place of its response, or -1. */
  answers: Int32Array;
  /** The times of further responses to a stimulus that already had one. */
  doubledMs: number[];
  /** The times of responses that answer nothing. */
  strayMs: number[];
  /** Another latency that fits as well, as one does when evenly spaced responses are missing at an end. */
  rivalMs?: number;
  /** The latency jumps about by a good share of the interval, as it does between unrelated tracks. */
  isErratic: boolean;
  /** Gaps in the responses were read as stalls or polls, because about as many came late as seemed to be missing. */
  isHeldUp?: boolean;
  /** A backlog grew and responses were lost from it. Times alone cannot say which. */
  isOverloaded?: boolean;
}

/** Where the search for a latency begins when no window is set. From there it is followed wherever it drifts. */
export const SEARCH = { earliestMs: -20, latestMs: 5000 };

const [LEAST_POLLED, LONGEST_POLL_MS] = [20, 100];

/** Of a bounce, the first response counts, even where the second would make the latency look steadier. */
function preferFirst(stimuli: Float64Array, responses: Float64Array, answers: Int32Array, earliestMs: number): void {
  const slackMs = 2 * quantile(steps(lagsOf(stimuli, responses, answers)).map(Math.abs), 0.75);
  let before = { response: -1, lagMs: Infinity };
  answers.forEach((response, i) => {
    if (response < 0) return;
    const lagTo = (other: number): number => (responses[other] ?? 0) - (stimuli[i] ?? 0);
    const soonestMs = Math.max(earliestMs, Math.min(before.lagMs, lagTo(response)) - slackMs);
    let first = response;
    while (first - 1 > before.response && lagTo(first - 1) >= soonestMs) first--;
    answers[i] = first;
    before = { response: first, lagMs: lagTo(first) };
  });
}

function leftOver(
  responses: Float64Array,
  answers: Int32Array,
  intervalMs: number,
): Pick<Match, "doubledMs" | "strayMs"> {
  const isUsed = new Uint8Array(responses.length);
  for (const response of answers) if (response >= 0) isUsed[response] = 1;
  const [doubledMs, strayMs]: [number[], number[]] = [[], []];
  let lastUsedMs = -Infinity;
  responses.forEach((atMs, i) => {
    if (isUsed[i]) lastUsedMs = atMs;
    else (atMs - lastUsedMs < 0.75 * intervalMs ? doubledMs : strayMs).push(atMs);
  });
  return { doubledMs, strayMs };
}

/** The pairings of a device that stalls or polls, if that accounts for what a steady one leaves over. */
function heldUp(whole: Search, plain: Candidate): Candidate[] | undefined {
  const { stimuli, responses, intervalMs, window } = whole;
  // Only a miss and a stray together can be one late response.
  const spare = (found?: Candidate): number => Math.min(stimuli.length, responses.length) - (found?.lags.length ?? 0);
  const stories: Candidate[][] = [];

  // Polling shows all through a take, which a few misses and bounces do not.
  if (responses.length >= LEAST_POLLED && (spare(plain) > stimuli.length / 6 || plain.jitterMs > intervalMs / 8)) {
    const pollMs = quantile(steps(responses), 0.95);
    const isBursty = pollMs < LONGEST_POLL_MS && pollMs > 1.2 * quantile(steps(stimuli), 0.95);
    const found = isBursty ? search({ ...whole, window: { ...window, stepMs: pollMs } }, polled(pollMs)) : [];
    const lags = found[0]?.lags ?? [];
    if (quantile(lags, 0.98) - quantile(lags, 0.02) < 1.5 * pollMs) stories.push(found);
  }
  if (spare(plain) > 0 && spare(stories[0]?.[0]) > 0) {
    const found = search(whole, stalling(window.stepMs));
    if ((found[0]?.cost ?? Infinity) < plain.cost) stories.push(found);
  }
  return stories.sort(([a], [b]) => spare(a) - spare(b)).find(([best]) => spare(best) <= spare(plain) / 4);
}

function searchFor(stimuli: Float64Array, responses: Float64Array, given: Partial<Window>): Search {
  const intervalMs = quantile(steps(stimuli), 0.25) || 2 * SEARCH.latestMs;
  const fromMs = given.earliestMs ?? Math.min(given.latestMs ?? 0, 0) + Math.max(SEARCH.earliestMs, -intervalMs / 4);
  const toMs = given.latestMs ?? Math.max(fromMs, 0) + Math.max(SEARCH.latestMs, intervalMs);
  // A window narrower than the interval leaves no doubt, so anything inside it is taken.
  const stepMs = given.stepMs ?? Math.max(intervalMs / 2, toMs - fromMs <= intervalMs ? toMs - fromMs : 0);
  const window = { earliestMs: given.earliestMs ?? -Infinity, latestMs: given.latestMs ?? Infinity, stepMs };

  const starts = new Set(startingLags(stimuli, responses, fromMs, toMs));
  // A player runs ahead of a metronome, and tracks get listed the wrong way round.
  const firstLagMs = (responses[0] ?? NaN) - (stimuli[0] ?? NaN);
  if (firstLagMs > (given.earliestMs ?? -intervalMs / 2) && firstLagMs <= toMs) starts.add(firstLagMs);

  // All else being equal, a response answers the latest stimulus before it.
  const doubt = (lagMs: number): number => {
    const intervals = (lagMs - Math.max(fromMs, 0)) / intervalMs;
    if (intervals < 0) return given.earliestMs === undefined ? Math.min(0.5, -5 * intervals) : 0;
    return (intervals > 1 ? 1 : 0) + Math.min(0.4, 0.1 * intervals);
  };
  return { stimuli, responses, intervalMs, window, startsMs: [...starts], doubt };
}

/** Both lists are in rising order. Each part of the window that is left out is worked out from the stimuli. */
export function match(stimuli: Float64Array, responses: Float64Array, given: Partial<Window> = {}): Match {
  const whole = searchFor(stimuli, responses, given);
  const { intervalMs, window } = whole;
  const isFree = given.stepMs === undefined && window.stepMs === intervalMs / 2;
  const plain = search(whole, steady(window.stepMs));
  const late = isFree && plain[0] ? heldUp(whole, plain[0]) : undefined;
  const [best, ...others] = late ?? plain;
  if (!best) {
    const answers = new Int32Array(stimuli.length).fill(-1);
    return { answers, ...leftOver(responses, answers, intervalMs), isErratic: false };
  }

  const queued = given.latestMs === undefined ? throughFullBuffer(whole, best) : undefined;
  if (queued)
    return { answers: queued, ...leftOver(responses, queued, intervalMs), isErratic: false, isOverloaded: true };

  const { answers, jitterMs } = best;
  preferFirst(stimuli, responses, answers, window.earliestMs);
  const bendMs = (): number => quantile(steps(steps(lagsOf(stimuli, responses, answers))).map(Math.abs), 0.5);
  // A recording that starts and stops in mid-train makes a long latency look like a negative one, with nothing missing.
  const isEarly = given.earliestMs === undefined && best.lagMs < -intervalMs / 20;
  const rival = others.find(({ score }) => score < best.score + (isEarly ? 2.75 : 0.75));
  return {
    answers,
    ...leftOver(responses, answers, intervalMs),
    ...(rival && { rivalMs: rival.lagMs }),
    ...(late && { isHeldUp: true }),
    // A backlog that grows by the same step each time is not erratic.
    isErratic: isFree && jitterMs > intervalMs / 8 && bendMs() > intervalMs / 8,
  };
}
