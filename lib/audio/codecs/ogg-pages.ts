/** Walks an Ogg file (RFC 3533) and checks it, since its decoders pass over a bad page without a word. */
import { crcOf } from "./crc";
import type { Source } from "./decoder";

const crc32 = crcOf(32, 0x04c1_1db7);
const HEAD_BYTES = 27;
const [FIRST_PAGE, LAST_PAGE] = [2, 4];

export interface OggPage {
  bytes: Buffer;
  /** Where it ends in the file. */
  end: number;
  isLast: boolean;
}

/** The pages of the first stream. They stop without a last page if the file is cut short. */
export function* oggPages({ readAt }: Source, start: number, damaged: (how: string) => Error): Generator<OggPage> {
  let serial: number | undefined;
  let expected: number | undefined;
  let hasEnded = false;
  for (let at = start; ;) {
    const head = readAt(at, HEAD_BYTES + 255);
    if (head.length < HEAD_BYTES) return;
    if (head.toString("latin1", 0, 4) !== "OggS") {
      if (hasEnded) return;
      throw damaged("a page is missing");
    }
    const [flags, segments] = [head.readUInt8(5), head.readUInt8(26)];
    if (hasEnded && flags & FIRST_PAGE)
      throw new Error("it is several recordings joined end to end. Export it as one.");
    const length = head.subarray(HEAD_BYTES, HEAD_BYTES + segments).reduce((sum, n) => sum + n, HEAD_BYTES + segments);
    const bytes = readAt(at, length);
    if (bytes.length < length) return;
    if (crc32(Buffer.from(bytes).fill(0, 22, 26)) !== bytes.readUInt32LE(22)) throw damaged("a checksum fails");
    at += length;
    if (bytes.readUInt32LE(14) !== (serial ??= bytes.readUInt32LE(14))) continue;
    if (bytes.readUInt32LE(18) !== (expected ??= bytes.readUInt32LE(18))) throw damaged("a page is missing");
    expected++;
    hasEnded = (flags & LAST_PAGE) !== 0;
    yield { bytes, end: at, isLast: hasEnded };
  }
}
