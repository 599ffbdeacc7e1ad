/** A worker thread's side of running jobs, one at a time. */
import { parentPort } from "node:worker_threads";
import { monotonicMs } from "../time/clock";
import { isRecord } from "../words";
import type { Progress } from "./progress";
import type { JobRequest, Reply } from "./protocol";
import { serialiseError } from "./serialised-error";

const PROGRESS_EVERY_MS = 100;

/** For each job, by name, a function that loads its code. */
type Jobs = Record<string, () => Promise<unknown>>;

/** The memory under a result's typed arrays, which is handed over and not copied. */
function buffersIn(value: unknown, found = new Set<ArrayBuffer>()): Set<ArrayBuffer> {
  if (value instanceof Float64Array || value instanceof Uint32Array) found.add(value.buffer as ArrayBuffer);
  else if (ArrayBuffer.isView(value) || (Array.isArray(value) && typeof value[0] !== "object")) return found;
  else if (value instanceof Map || Array.isArray(value)) for (const item of value.values()) buffersIn(item, found);
  else if (isRecord(value)) for (const item of Object.values(value)) buffersIn(item, found);
  return found;
}

const reply = (message: Reply, buffers: ArrayBuffer[] = []): void => parentPort?.postMessage(message, buffers);

async function run(jobs: Jobs, { name, input }: JobRequest): Promise<void> {
  let toldAtMs = -Infinity;
  const progress: Progress = (share) => {
    if (monotonicMs() - toldAtMs < PROGRESS_EVERY_MS) return;
    toldAtMs = monotonicMs();
    reply({ progress: share });
  };
  try {
    const work = (await jobs[name]?.()) as (input: unknown, progress: Progress) => unknown;
    const result = await work(input, progress);
    reply({ result }, [...buffersIn(result)]);
  } catch (error) {
    reply({ error: serialiseError(error) });
  }
}

export function serveJobs(jobs: Jobs): void {
  parentPort?.on("message", (request: JobRequest) => void run(jobs, request));
}
