/**
 * Gives a compressed file's samples as a plain copy, decoding it only if there is none. The decoders are asynchronous
 * and readers are not, so they run in a thread while the caller waits. That thread ends with the caller's, and takes
 * their memory with it.
 */
import { createHash, randomUUID } from "node:crypto";
import { existsSync, fstatSync, rmSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { MessageChannel, receiveMessageOnPort, Worker } from "node:worker_threads";
import type { Progress } from "../../base/jobs/progress";
import type { SampleLayout } from "../formats/layout";
import { FileSource } from "../formats/source";
import { folderOfCopies, LAYOUT_BYTES, makeRoom } from "./copies";
import type { Decoding } from "./decode-file";
import type { Order } from "./decode-thread";

const WAIT_MS = 100;
/** Waits in a row with no samples, after which a decoder has hung. */
const MOST_IDLE_WAITS = 1200;
const SAMPLED_BYTES = 2 ** 16;

/** Changes when the file does, but not when it is renamed. */
function nameOfCopy({ descriptor, readAt, fileBytes }: FileSource): string {
  const { dev, ino, mtimeNs } = fstatSync(descriptor, { bigint: true });
  const hash = createHash("sha256").update([dev, ino, mtimeNs, fileBytes].join());
  for (const at of [0, Math.max(0, fileBytes - SAMPLED_BYTES)]) hash.update(readAt(at, SAMPLED_BYTES));
  return `${hash.digest("hex")}.pcm`;
}

function decodeInThread(decoding: Decoding, copy: string, progress?: Progress): void {
  const [{ port1, port2 }, state] = [new MessageChannel(), new Int32Array(new SharedArrayBuffer(8))];
  const order: Order = { ...decoding, copy, draft: join(decoding.folder, `${randomUUID()}.part`), state, port: port2 };
  const thread = new Worker(require.resolve("./decode-thread"), {
    workerData: order,
    transferList: [port2],
    execArgv: [],
    resourceLimits: { maxYoungGenerationSizeMb: 4 },
  });
  thread.on("error", () => undefined).unref();
  try {
    for (let idle = 0, seen = 0; seen >= 0 && idle < MOST_IDLE_WAITS;) {
      Atomics.wait(state, 0, seen, WAIT_MS);
      const count = Atomics.load(state, 0);
      [idle, seen] = [count === seen ? idle + 1 : 0, count];
      progress?.(Atomics.load(state, 1) / 1000);
    }
    if (existsSync(copy)) return;
    rmSync(order.draft, { force: true });
    const fault = receiveMessageOnPort(port1)?.message as string | undefined;
    throw new Error(fault ?? "its decoder stopped without finishing. Convert it to WAV with another program.");
  } finally {
    port1.close();
    void thread.terminate();
  }
}

export function openDecodedCopy(
  original: FileSource,
  decoding: Omit<Decoding, "folder">,
  progress?: Progress,
): { source: FileSource; layout: SampleLayout } {
  const folder = folderOfCopies();
  const copy = join(folder, nameOfCopy(original));
  if (existsSync(copy)) utimesSync(copy, new Date(), new Date());
  else {
    makeRoom(folder);
    decodeInThread({ ...decoding, folder }, copy, progress);
  }
  const source = new FileSource(copy);
  const layout = JSON.parse(source.readAt(source.fileBytes - LAYOUT_BYTES, LAYOUT_BYTES).toString()) as SampleLayout;
  return { source, layout };
}
