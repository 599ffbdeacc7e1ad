import type { Priority } from "../../ports/io/priority";
import { forkTimekeeper } from "../../ports/io/process-link";

export interface Wakes {
  priority: Priority;
  lateMs: number[];
}

export interface Lateness {
  priority: Priority;
  count: number;
  medianMs: number;
  p95Ms: number;
  p99Ms: number;
  worstMs: number;
}

export function latenessOf({ priority, lateMs }: Wakes): Lateness {
  const sorted = lateMs.toSorted((a, b) => a - b);
  const at = (share: number): number => sorted[Math.ceil(share * sorted.length) - 1] ?? NaN;
  return { priority, count: sorted.length, medianMs: at(0.5), p95Ms: at(0.95), p99Ms: at(0.99), worstMs: at(1) };
}

/** Measures how late the I/O process would wake for its messages. It opens no port. */
export function measureLateness(durationMs: number): Promise<Lateness> {
  const child = forkTimekeeper(require.resolve("./probe-main"), [String(durationMs)]);
  let lastWords = "";
  child.stderr?.on("data", (chunk: Buffer) => (lastWords = chunk.toString().trim().slice(-200)));
  return new Promise((resolve, reject) => {
    child.on("message", (wakes: Wakes) => resolve(latenessOf(wakes)));
    child.on("error", reject);
    child.on("close", (_code, signal) => reject(new Error(`The timing test ended early: ${signal ?? lastWords}`)));
  });
}
