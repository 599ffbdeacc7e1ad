/** Is sent a file's path and shape, then its blocks, then null. An error ends the thread and reaches its owner. */
import { parentPort } from "node:worker_threads";
import { monotonicMs } from "../../base/time/clock";
import { type WavShape, WavWriter } from "../wav/writer";

const SYNC_EVERY_MS = 2000;

parentPort?.once("message", ({ path, shape }: { path: string; shape: WavShape }) => {
  const writer = new WavWriter(path, shape);
  let syncedAtMs = monotonicMs();

  function take(block: Float32Array): void {
    const isFirst = writer.frames === 0;
    writer.write(block);
    if (isFirst) parentPort?.postMessage("begun");
    if (monotonicMs() - syncedAtMs < SYNC_EVERY_MS) return;
    writer.sync();
    syncedAtMs = monotonicMs();
  }

  parentPort?.on("message", (block: Float32Array | null) => {
    try {
      if (block) take(block);
      else writer.sync();
    } catch (error) {
      writer.close();
      throw error;
    }
    if (block) return;
    writer.close();
    parentPort?.close();
  });
});
