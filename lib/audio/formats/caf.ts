/** Finds the samples in a Core Audio file. */
import { checkShape } from "./wav";
import {
  COMPANDED,
  type Compressed,
  damagedHeader,
  type DataSpan,
  FLOATING,
  layoutOf,
  MOST_CHUNKS,
  type ReadAt,
  type SampleFormat,
  type SampleLayout,
  SIGNED,
  spanOf,
} from "./layout";

const [IS_FLOAT, IS_LITTLE_ENDIAN] = [1, 2];
const CODECS = new Map([
  ["alac", "Apple Lossless"],
  ["aac ", "AAC"],
  ["ima4", "IMA ADPCM"],
  ["opus", "Opus"],
]);

function readDescription(chunk: Buffer): SampleFormat | Compressed {
  if (chunk.length < 32) throw damagedHeader("the format is incomplete");
  const [sampleRate, name] = [chunk.readDoubleBE(0), chunk.toString("latin1", 8, 12)];
  const [flags = 0, frameBytes = 0, channels = 0, bits = 0] = [12, 16, 24, 28].map((at) => chunk.readUInt32BE(at));
  checkShape(channels, sampleRate);
  if (name === "alaw" || name === "ulaw") return { sampleRate, channels, ...COMPANDED[name] };
  if (name !== "lpcm") return { decoder: "ffmpeg", codec: CODECS.get(name) ?? "compressed" };
  const sampleBytes = frameBytes / channels;
  const encoding = (flags & IS_FLOAT ? FLOATING : SIGNED)[sampleBytes];
  if (!encoding || bits < 8 || bits > 8 * sampleBytes) {
    throw damagedHeader(`${channels} samples of ${bits} bits are not ${frameBytes} bytes`);
  }
  const littleEndian = (flags & IS_LITTLE_ENDIAN) !== 0;
  return { sampleRate, channels, encoding, sampleBytes, validBits: bits, littleEndian };
}

export function readCaf(readAt: ReadAt, fileBytes: number): SampleLayout | Compressed {
  const endsAt = (at: number): boolean =>
    at + 12 > fileBytes || /^[\w ]{4}\0\0\0/.test(readAt(at, 7).toString("latin1"));
  let format: SampleFormat | Compressed | undefined;
  let span: DataSpan | undefined;
  for (let position = 8, count = 0; count < MOST_CHUNKS && position + 12 <= fileBytes && !span; count++) {
    const head = readAt(position, 12);
    // The size of the samples is -1 until the recorder has finished.
    const [id, size, body] = [head.toString("latin1", 0, 4), Number(head.readBigInt64BE(4)), position + 12];
    // The samples follow a count of edits.
    if (id === "data") span = spanOf(body + 4, size - 4, fileBytes, endsAt);
    else if (size < 0) throw damagedHeader("a part of it has no size");
    else if (id === "desc") format = readDescription(readAt(body, Math.min(size, 32)));
    position = body + size;
  }
  if (!format) throw damagedHeader("it does not state a format");
  return "decoder" in format ? { ...format, cutShort: span?.cutShort ?? true } : layoutOf(format, span);
}
