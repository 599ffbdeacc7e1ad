/** The thread that decodes one file into its copy: the samples, then their layout as JSON, padded to a set length. */
import { appendFileSync, closeSync, openSync, renameSync, rmSync, statfsSync } from "node:fs";
import { type MessagePort, workerData } from "node:worker_threads";
import { cannotWrite } from "../../base/files";
import { messageOf } from "../../base/words";
import { FileSource } from "../formats/source";
import { LAYOUT_BYTES, LEAST_FREE_BYTES } from "./copies";
import { decodeFile, type Decoding } from "./decode-file";

export interface Order extends Decoding {
  draft: string;
  copy: string;
  /** Holds the count of pieces written, or -1 at the end; and the thousandths that are done. */
  state: Int32Array;
  /** Takes the message of an error. */
  port: MessagePort;
}

const ROOM_CHECK_BYTES = 2 ** 24;

async function makeCopy(order: Order): Promise<void> {
  const { path, folder, draft, copy, state } = order;
  const descriptor = openSync(draft, "wx", 0o600);
  let unchecked = 0;
  const append = (bytes: Uint8Array): void => {
    try {
      appendFileSync(descriptor, bytes);
      if ((unchecked += bytes.length) < ROOM_CHECK_BYTES) return;
      unchecked = 0;
      const { bavail, bsize } = statfsSync(folder);
      if (bavail * bsize < LEAST_FREE_BYTES) throw Object.assign(new Error(), { code: "ENOSPC" });
    } catch (error) {
      throw cannotWrite("its decoded copy cannot be kept in the temporary folder", error);
    }
  };
  const source = new FileSource(path);
  try {
    const layout = await decodeFile(source, order, (samples, share) => {
      append(samples);
      Atomics.store(state, 1, 1000 * share);
      Atomics.add(state, 0, 1);
    });
    const described = Buffer.alloc(LAYOUT_BYTES, " ");
    described.write(JSON.stringify(layout));
    append(described);
  } finally {
    source.close();
    closeSync(descriptor);
  }
  renameSync(draft, copy);
}

const order = workerData as Order;
// The decoders' libraries print what they also report.
console.error = console.warn = () => undefined;
process.on("exit", () => {
  Atomics.store(order.state, 0, -1);
  Atomics.notify(order.state, 0);
});
void makeCopy(order)
  .catch((error: unknown) => {
    order.port.postMessage(messageOf(error));
    rmSync(order.draft, { force: true });
  })
  .finally(() => process.exit());
