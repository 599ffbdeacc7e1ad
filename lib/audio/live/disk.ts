import { Worker } from "node:worker_threads";
import { type SerialisedError, serialiseError } from "../../base/jobs/serialised-error";
import type { WavShape } from "../wav/writer";

export interface DiskEvents {
  /** The file holds its first samples. */
  begun(): void;
  /** Comes once: after `close`, or sooner with the reason why no more can be written. */
  closed(problem?: SerialisedError): void;
}

export interface Disk {
  write(block: Float32Array): void;
  close(): void;
}

export type OpenDisk = (path: string, shape: WavShape, events: DiskEvents) => Disk;

/**
 * Writes one file from a thread of its own: a memory card can block for seconds, and the sound card will not wait.
 * The thread starts now, while the device is being opened, so that it is ready for the first samples.
 */
export function startDiskThread(): OpenDisk {
  const thread = new Worker(require.resolve("./disk-thread"));
  return (path, shape, events) => {
    let problem: SerialisedError | undefined;
    thread.once("message", () => events.begun());
    thread.on("error", (error) => (problem = serialiseError(error)));
    thread.on("exit", () => events.closed(problem));
    thread.postMessage({ path, shape });
    return { write: (block) => thread.postMessage(block), close: () => thread.postMessage(null) };
  };
}
