import { Worker } from "node:worker_threads";
import { codeOf } from "../words";
import type { InputOf, JobName, Reply, ResultOf } from "../../app/jobs/registry";
import type { Progress } from "./progress";
import { errorFrom } from "./serialised-error";

/** A thread is kept this long for the next step of a flow, and then gives its memory back. */
const IDLE_MS = 15_000;

export interface JobControls {
  signal?: AbortSignal;
  progress?: Progress;
}

let idle: { worker: Worker; timer: NodeJS.Timeout } | undefined;

function hire(): Worker {
  if (!idle) {
    // Running out of memory then ends the thread, and not Node-RED.
    const resourceLimits = { maxOldGenerationSizeMb: 2048, maxYoungGenerationSizeMb: 12 };
    return new Worker(require.resolve("./worker"), { resourceLimits, execArgv: [] }).on("error", () => undefined);
  }
  const { worker, timer } = idle;
  idle = undefined;
  clearTimeout(timer);
  worker.ref();
  return worker;
}

function release(worker: Worker): void {
  if (idle) return void worker.terminate();
  worker.unref();
  const timer = setTimeout(() => {
    idle = undefined;
    void worker.terminate();
  }, IDLE_MS).unref();
  idle = { worker, timer };
}

/** Runs a job in a worker thread. Aborting ends the thread at once, wherever it is. */
export async function runJob<N extends JobName>(
  name: N,
  input: InputOf<N>,
  { signal, progress }: JobControls = {},
): Promise<ResultOf<N>> {
  signal?.throwIfAborted();
  const worker = hire();
  let isSound = true;
  let stopListening = (): void => undefined;
  try {
    return await new Promise<ResultOf<N>>((resolve, reject) => {
      const onReply = (reply: Reply): void => {
        if ("progress" in reply) progress?.(reply.progress);
        else if ("error" in reply) reject(errorFrom(reply.error));
        else resolve(reply.result as ResultOf<N>);
      };
      const onFailure = (error: Error): void => {
        isSound = false;
        reject(
          codeOf(error) === "ERR_WORKER_OUT_OF_MEMORY"
            ? new Error("There is too much data for the memory. Split it.")
            : error,
        );
      };
      const onAbort = (): void => onFailure(signal?.reason as Error);
      worker.on("message", onReply).on("error", onFailure);
      signal?.addEventListener("abort", onAbort);
      stopListening = () => {
        worker.off("message", onReply).off("error", onFailure);
        signal?.removeEventListener("abort", onAbort);
      };
      worker.postMessage({ name, input });
    });
  } finally {
    stopListening();
    if (isSound as boolean) release(worker);
    else await worker.terminate();
  }
}
