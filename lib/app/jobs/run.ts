import { type JobControls, JobThreads } from "../../base/jobs/threads";
import type { InputOf, JobName, ResultOf } from "./registry";

const threads = new JobThreads(require.resolve("./worker"));

/** Runs a job of the registry in a worker thread. Aborting ends the thread at once, wherever it is. */
export function runJob<N extends JobName>(name: N, input: InputOf<N>, controls?: JobControls): Promise<ResultOf<N>> {
  return threads.run({ name, input }, controls) as Promise<ResultOf<N>>;
}
