/** Posting to a worker copies all at once, and stalls the event loop. Shared memory is filled a piece at a time instead. */
import { setImmediate as nextTurn } from "node:timers/promises";

/** Anything shorter is quicker to copy. */
const LEAST_SHARED = 2 ** 16;
const PIECE = 2 ** 20;

const isFirstOfPair = (code: number): boolean => code >= 0xd800 && code < 0xdc00;

/** Long text becomes UTF-8. */
export async function shared(data: string | Uint8Array): Promise<string | Uint8Array> {
  if (data.length < LEAST_SHARED) return data;
  const bytes = Buffer.from(new SharedArrayBuffer(Buffer.byteLength(data)));
  for (let [from, written] = [0, 0]; from < data.length;) {
    let to = from + PIECE;
    if (typeof data === "string") {
      if (isFirstOfPair(data.charCodeAt(to - 1))) to--;
      written += bytes.write(data.slice(from, to), written);
    } else bytes.set(data.subarray(from, to), from);
    from = to;
    await nextTurn();
  }
  return bytes;
}
