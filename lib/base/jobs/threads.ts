import { Worker } from "node:worker_threads";
import { codeOf } from "../words";
import { startCancellable } from "./cancellation";
import type { Progress } from "./progress";
import type { JobRequest, Reply } from "./protocol";
import { errorFrom } from "./serialised-error";

/** A thread is kept this long for the next step of a flow, and then gives its memory back. */
const IDLE_MS = 15_000;

export interface JobControls {
  signal?: AbortSignal;
  progress?: Progress;
}

/** Runs each job in a worker thread. `script` is the threads' entry file, which calls `serveJobs`. */
export class JobThreads {
  private idle: { worker: Worker; timer: NodeJS.Timeout } | undefined;
  private readonly programEnders = new WeakMap<Worker, () => Promise<void>>();

  constructor(private readonly script: string) {}

  /** Aborting ends the thread at once, wherever it is. */
  async run(request: JobRequest, { signal, progress }: JobControls = {}): Promise<unknown> {
    signal?.throwIfAborted();
    const worker = this.acquire();
    let isSound = true;
    let stopListening = (): void => undefined;
    try {
      return await new Promise<unknown>((resolve, reject) => {
        const onReply = (reply: Reply): void => {
          if ("progress" in reply) progress?.(reply.progress);
          else if ("error" in reply) reject(errorFrom(reply.error));
          else resolve(reply.result);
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
        worker.postMessage(request);
      });
    } finally {
      stopListening();
      if (isSound as boolean) this.release(worker);
      else {
        await this.programEnders.get(worker)?.();
        await worker.terminate();
      }
    }
  }

  private acquire(): Worker {
    if (!this.idle) {
      // Running out of memory then ends the thread, and not Node-RED.
      const resourceLimits = { maxOldGenerationSizeMb: 2048, maxYoungGenerationSizeMb: 12 };
      const { thread, endPrograms } = startCancellable(() => new Worker(this.script, { resourceLimits, execArgv: [] }));
      this.programEnders.set(thread, endPrograms);
      return thread.on("error", () => undefined);
    }
    const { worker, timer } = this.idle;
    this.idle = undefined;
    clearTimeout(timer);
    worker.ref();
    return worker;
  }

  private release(worker: Worker): void {
    if (this.idle) return void worker.terminate();
    worker.unref();
    const timer = setTimeout(() => {
      this.idle = undefined;
      void worker.terminate();
    }, IDLE_MS).unref();
    this.idle = { worker, timer };
  }
}
