/** Finds the samples in an AIFF or AIFF-C file. */
import { checkShape } from "./wav";
import { IffChunks } from "./iff";
import {
  COMPANDED,
  type Compressed,
  damagedHeader,
  type DataSpan,
  type Encoding,
  layoutOf,
  type ReadAt,
  type SampleFormat,
  type SampleLayout,
  SIGNED,
} from "./layout";

/** AIFF-C's uncompressed types, in lower case. Where no size is given, the header's bits decide. */
const TYPES = new Map<string, { encoding?: Encoding; sampleBytes?: number; littleEndian?: boolean }>([
  ["none", {}],
  ["twos", {}],
  ["sowt", { littleEndian: true }],
  ["raw ", { encoding: "u8", sampleBytes: 1 }],
  ["in24", { sampleBytes: 3 }],
  ["42ni", { sampleBytes: 3, littleEndian: true }],
  ["in32", { sampleBytes: 4 }],
  ["23ni", { sampleBytes: 4, littleEndian: true }],
  ["fl32", { encoding: "f32", sampleBytes: 4 }],
  ["fl64", { encoding: "f64", sampleBytes: 8 }],
]);

/** An 80-bit IEEE 754 number, whose leading 1 is written out. */
const extendedAt = (bytes: Buffer, at: number): number =>
  Number(bytes.readBigUInt64BE(at + 2)) * 2 ** (bytes.readUInt16BE(at) - 16_383 - 63);

function readCommon(chunk: Buffer, isAiffC: boolean): SampleFormat | Compressed {
  if (chunk.length < 18) throw damagedHeader("the format is incomplete");
  const [channels, bits, sampleRate] = [chunk.readUInt16BE(0), chunk.readUInt16BE(6), extendedAt(chunk, 8)];
  checkShape(channels, sampleRate);
  const name = isAiffC && chunk.length >= 22 ? chunk.toString("latin1", 18, 22).toLowerCase() : "none";
  if (name === "alaw" || name === "ulaw") return { sampleRate, channels, ...COMPANDED[name] };
  const type = TYPES.get(name);
  if (!type) return { decoder: "ffmpeg", codec: name === "ima4" ? "IMA ADPCM" : "compressed" };
  const { sampleBytes = Math.ceil(bits / 8), encoding = SIGNED[sampleBytes], littleEndian = false } = type;
  if (!encoding) throw damagedHeader(`a sample cannot have ${bits} bits`);
  const validBits = type.sampleBytes === undefined && bits >= 8 ? bits : 8 * sampleBytes;
  return { sampleRate, channels, encoding, sampleBytes, validBits, littleEndian };
}

export function readAiff(readAt: ReadAt, fileBytes: number): SampleLayout | Compressed {
  const isAiffC = readAt(8, 4).toString("latin1") === "AIFC";
  const chunks = new IffChunks(readAt, fileBytes, false);
  let format: SampleFormat | Compressed | undefined;
  let span: DataSpan | undefined;
  for (const { id, body, size } of chunks) {
    if (id === "COMM") format = readCommon(readAt(body, Math.min(size, 22)), isAiffC);
    else if (id === "SSND" && body + 8 <= fileBytes) {
      const skipped = 8 + readAt(body, 4).readUInt32BE();
      span = chunks.span(body + skipped, size - skipped);
    }
    if (format && span) break;
  }
  if (!format) throw damagedHeader("it does not state a format");
  return "decoder" in format ? { ...format, cutShort: span?.cutShort ?? true } : layoutOf(format, span);
}
