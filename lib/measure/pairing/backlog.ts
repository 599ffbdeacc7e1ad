/**
 * Responses leave a full buffer evenly, with no gap where one was lost. So the latency seems to grow for ever while
 * the last stimuli go unanswered, or never to grow while the last responses answer nothing.
 */
import { median, steps } from "../../base/numbers";
import type { Candidate, Search } from "./search";

const LEAST_RUN = 20;

/** Where the run of evenly spaced responses that ends the take begins, if it is slower than the stimuli. */
function lastRun({ responses, intervalMs }: Search): number | undefined {
  const paceMs = median(steps(responses.subarray(-LEAST_RUN)));
  let first = responses.length - 1;
  while (first > 0 && (responses[first] ?? 0) - (responses[first - 1] ?? 0) < 1.5 * paceMs) first--;
  return responses.length - first >= LEAST_RUN && paceMs > intervalMs ? first : undefined;
}

/** If a take ends like that, pairs its end as a buffer would that holds as much as the last response waited. */
export function throughFullBuffer(whole: Search, best: Candidate): Int32Array | undefined {
  const { stimuli, responses, intervalMs } = whole;
  const waitMs = (responses.at(-1) ?? 0) - (stimuli.at(-1) ?? 0);
  const endsTogether = best.answers.at(-1) === responses.length - 1;
  if (endsTogether || best.lags.length === stimuli.length || waitMs <= best.lagMs + intervalMs) return undefined;
  const first = lastRun(whole);
  if (first === undefined) return undefined;

  const answers = best.answers.slice();
  const from = answers.findIndex((answer) => answer >= first);
  if (from < 0) return undefined;
  for (let stimulus = from, response = answers[from] ?? 0; stimulus < stimuli.length; stimulus++) {
    const lagMs = (responses[response] ?? Infinity) - (stimuli[stimulus] ?? 0);
    answers[stimulus] = lagMs < waitMs + intervalMs ? response++ : -1;
  }
  // Only a buffer that stays full loses messages before the very end.
  return answers.subarray(from, -2).includes(-1) ? answers : undefined;
}
