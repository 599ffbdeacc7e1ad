/** Finds the latency at which a take begins, by following each likely one and comparing what they cost. */
import { firstAtLeast, median, steps } from "../../base/numbers";
import { follow, type Path, type Window } from "./follow";
import type { LatencyModelOf } from "./latency-models";

/** Latencies are first tried on this many stimuli, and the best few on all. */
const [TRIAL_STIMULI, FINALISTS] = [200, 4];
/** A sample at 48 kHz. Steadier than this is no steadier. */
const FINEST_MS = 0.02;

export interface Candidate extends Path {
  /** Of the stimuli that were answered. */
  lags: Float64Array;
  /** At the start. */
  lagMs: number;
  jitterMs: number;
  score: number;
}

export interface Search {
  stimuli: Float64Array;
  responses: Float64Array;
  intervalMs: number;
  window: Window;
  /** The latencies to start from. */
  startsMs: number[];
  /** What is held against a latency before any pairing is seen. */
  doubt: (lagMs: number) => number;
}

export function lagsOf(stimuli: Float64Array, responses: Float64Array, answers: Int32Array): Float64Array {
  const lags = new Float64Array(stimuli.length);
  let count = 0;
  answers.forEach((answer, i) => {
    if (answer >= 0) lags[count++] = (responses[answer] ?? 0) - (stimuli[i] ?? 0);
  });
  return lags.subarray(0, count);
}

/** Each way to pair one of the first events of either track with an event of the other. */
export function startingLags(
  stimuli: Float64Array,
  responses: Float64Array,
  earliestMs: number,
  latestMs: number,
): number[] {
  const ends = (list: Float64Array, from: number, to: number): number[] => {
    const inside = list.subarray(firstAtLeast(list, from), firstAtLeast(list, to + 1e-9));
    return inside.length <= 10 ? [...inside] : [...inside.subarray(0, 5), ...inside.subarray(-5)];
  };
  const found = (list: Float64Array, lagsAt: (atMs: number) => number[]): number[] => {
    const groups: number[][] = [];
    for (let i = 0; i < list.length && groups.length < 3; i++) {
      const lags = lagsAt(list[i] ?? 0);
      if (lags.length > 0) groups.push(lags);
    }
    return groups.flat();
  };
  return [
    ...found(responses, (atMs) => ends(stimuli, atMs - latestMs, atMs - earliestMs).map((other) => atMs - other)),
    ...found(stimuli, (atMs) => ends(responses, atMs + earliestMs, atMs + latestMs).map((other) => other - atMs)),
  ];
}

function tryLag({ stimuli, responses, window }: Search, lagMs: number, model: LatencyModelOf): Candidate {
  const path = follow(stimuli, responses, lagMs, window, model);
  const lags = lagsOf(stimuli, responses, path.answers);
  const jitterMs = median(steps(lags).map(Math.abs)) || 0;
  // Unevenly spaced stimuli give themselves away: only the true pairing makes the latency steady.
  const unsteadiness = Math.min(2, lags.length / 8) * Math.log(1 + jitterMs / FINEST_MS);
  return {
    ...path,
    lags,
    lagMs: lags.length > 0 ? median(lags.subarray(0, 9)) : lagMs,
    jitterMs,
    score: path.cost + unsteadiness,
  };
}

/** Pairings at different latencies, best first. */
export function search(whole: Search, model: LatencyModelOf): Candidate[] {
  const { stimuli, responses, intervalMs, window, startsMs, doubt } = whole;
  const ranked = (candidates: Candidate[]): Candidate[] =>
    candidates
      .sort((a, b) => a.score + doubt(a.lagMs) - (b.score + doubt(b.lagMs)))
      .filter(({ lagMs }, i, all) => all.findIndex((other) => Math.abs(other.lagMs - lagMs) < intervalMs / 2) === i);
  if (stimuli.length <= TRIAL_STIMULI) return ranked(startsMs.map((lagMs) => tryLag(whole, lagMs, model)));

  // A latency that leaves nothing over on either side has no equal, and long takes are mostly like that.
  const firstLagMs = (responses[0] ?? NaN) - (stimuli[0] ?? 0);
  const direct = startsMs.includes(firstLagMs) ? [tryLag(whole, firstLagMs, model)] : [];
  const isPerfect = ({ lags, jitterMs }: Candidate): boolean =>
    lags.length === Math.max(stimuli.length, responses.length) && jitterMs < 5 * FINEST_MS && firstLagMs >= 0;
  if (direct.some(isPerfect)) return direct;

  const opening = stimuli.subarray(0, TRIAL_STIMULI);
  const tried = ranked(
    startsMs.map((lagMs) => {
      const end = firstAtLeast(responses, (opening.at(-1) ?? 0) + lagMs + window.stepMs);
      return tryLag({ ...whole, stimuli: opening, responses: responses.subarray(0, end) }, lagMs, model);
    }),
  );
  // The opening cannot show a late start, which the last events do.
  const [nearest] = tried.toSorted((a, b) => doubt(a.lagMs) - doubt(b.lagMs));
  const finalists = tried.filter((one, i) => i < FINALISTS || one === nearest);
  return ranked([...direct, ...finalists.map(({ lagMs }) => tryLag(whole, lagMs, model))]);
}
