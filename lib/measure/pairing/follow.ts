/** Follows a latency through a take, deciding which response, if any, answers each stimulus. */
import { firstAtLeast, type Numbers } from "../../base/numbers";
import { type LatencyModelOf, type Memory, steady } from "./latency-models";

export interface Window {
  earliestMs: number;
  latestMs: number;
  /** About how far the latency may move from one event to the next. */
  stepMs: number;
}

export interface Path {
  /** For each stimulus, the place of its response, or -1. */
  answers: Int32Array;
  /** 1 for each event left over on either side, and more for each change of latency. */
  cost: number;
}

/** A stimulus and its response, and through `before` all the pairs that led to them. */
interface Link extends Memory {
  stimulus: number;
  response: number;
  before: Link | undefined;
}

interface Guess {
  last: Link;
  cost: number;
  /** The cost, with what is sure to be added to it. */
  rank: number;
}

const MOST_GUESSES = 6;
const GIVE_UP_COST = 8;
const SETTLE_EVERY = 500;

/** The first place from `from` on that holds at least `atMs`. It is nearly always close by. */
function seek(times: Numbers, from: number, atMs: number): number {
  for (let place = from; place < from + 4; place++)
    if (place >= times.length || (times[place] ?? 0) >= atMs) return place;
  return firstAtLeast(times, atMs);
}

/** Puts a guess in its place in a short list, best first. Of two that end in the same pair, the better stays. */
function keep(guesses: Guess[], guess: Guess): void {
  const { stimulus, response } = guess.last;
  let at = 0;
  while (at < guesses.length && (guesses[at]?.last.response !== response || guesses[at]?.last.stimulus !== stimulus))
    at++;
  at = Math.min(at, MOST_GUESSES - 1);
  if ((guesses[at]?.rank ?? Infinity) <= guess.rank) return;
  for (let ahead; at > 0 && (ahead = guesses[at - 1]) && ahead.rank > guess.rank; at--) guesses[at] = ahead;
  guesses[at] = guess;
}

/** Writes down the pairs up to `last`, and lets their memory go. */
function settle(last: Link, answers: Int32Array): void {
  for (let link = last; link.before; link = link.before) answers[link.stimulus] = link.response;
  last.before = undefined;
}

/** The latest pair on which all the guesses agree. */
function commonTo(guesses: Guess[]): Link | undefined {
  let common = guesses[0]?.last;
  for (const { last } of guesses) {
    let other: Link | undefined = last;
    while (common && other && common !== other) {
      if (common.stimulus > other.stimulus) common = common.before;
      else other = other.before;
    }
  }
  return common;
}

/** A beam search over the pairings that keep both lists in order, starting from a latency of `lagMs`. */
export function follow(
  stimuli: Numbers,
  responses: Numbers,
  lagMs: number,
  { earliestMs, latestMs, stepMs }: Window,
  modelOf: LatencyModelOf = steady(stepMs),
): Path {
  const model = modelOf(stimuli, responses);
  const { strayCost } = model;
  const start = { stimulus: -1, response: -1, before: undefined, lagMs, homeMs: lagMs, answered: 0 };
  const answers = new Int32Array(stimuli.length).fill(-1);
  let settleAt = SETTLE_EVERY;
  let guesses: Guess[] = [{ last: start, cost: 0, rank: 0 }];
  for (let stimulus = 0; stimulus < stimuli.length; stimulus++) {
    const atMs = stimuli[stimulus] ?? 0;
    const next: Guess[] = [];
    const surplus = model.isLoose ? responses.length - (stimuli.length - stimulus - 1) : NaN;
    /** With `gone` responses used or passed, the cost of the events that can find no partner. */
    const unmatched = (gone: number): number => Math.max(gone - surplus, strayCost * (surplus - gone)) || 0;
    for (const { last, cost: soFar } of guesses) {
      const free = last.response + 1;
      const due = seek(responses, free, atMs + last.lagMs);
      // The next free response is always tried, because it may have been queued.
      for (
        let response = free;
        response <= due && response < responses.length;
        response = Math.max(response + 1, due - 2)
      ) {
        const lag = (responses[response] ?? 0) - atMs;
        if (lag < earliestMs || lag > latestMs) continue;
        const cost = soFar + strayCost * (response - free) + model.cost(last, lag, stimulus, response);
        const rank = cost + unmatched(response + 1);
        if (rank > (next[0]?.rank ?? Infinity) + GIVE_UP_COST) continue;
        const homeMs = model.home(last, lag);
        keep(next, {
          last: { stimulus, response, before: last, lagMs: lag, homeMs, answered: last.answered + 1 },
          cost,
          rank,
        });
      }
      // Responses that a guess has let pass will cost it later, so they count against it now.
      const gone = seek(responses, free, atMs + Math.min(last.lagMs, last.homeMs) - stepMs);
      keep(next, { last, cost: soFar + 1, rank: soFar + 1 + strayCost * (gone - free) + unmatched(gone) });
    }
    while ((next.at(-1)?.rank ?? 0) > (next[0]?.rank ?? 0) + GIVE_UP_COST) next.pop();
    guesses = next;
    if (stimulus < settleAt) continue;
    const common = commonTo(guesses);
    if (common) settle(common, answers);
    // While the guesses disagree, it is tried ever more rarely.
    settleAt = stimulus + Math.max(SETTLE_EVERY, stimulus - (common?.stimulus ?? 0));
  }

  const total = ({ cost, last }: Guess): number => cost + strayCost * (responses.length - (last.response + 1));
  const best = guesses.reduce((a, b) => (total(b) < total(a) ? b : a));
  settle(best.last, answers);
  return { answers, cost: total(best) };
}
