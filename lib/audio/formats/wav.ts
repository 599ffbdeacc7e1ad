/** Finds the samples in a WAV file: RIFF, big-endian RIFX, RF64 and BW64, and files whose recorder never finished. */
import { IffChunks } from "../formats/iff";
import {
  type BlockFormat,
  COMPANDED,
  type Compressed,
  damagedHeader,
  type DataSpan,
  type Encoding,
  FLOATING,
  layoutOf,
  noSamples,
  type ReadAt,
  type SampleFormat,
  type SampleLayout,
  SIGNED,
} from "../formats/layout";

export type WavFormat = SampleFormat | ({ decoder: "ima" } & BlockFormat) | { decoder: "ffmpeg"; codec: string };

/** The comment by which a file says that no hardware made it. */
export const SIMULATED_MARK = "Simulated by Tutti";
export const MOST_CHANNELS = 64;
export const SAMPLE_RATES = { min: 4000, max: 768_000, whole: true };

export const [PCM, FLOAT, EXTENSIBLE] = [1, 3, 0xfffe];
const [A_LAW, MU_LAW, IMA_ADPCM] = [6, 7, 0x11];
const ENCODINGS = new Map<number, Partial<Record<number, Encoding>>>([
  [PCM, { ...SIGNED, 1: "u8" }],
  [FLOAT, FLOATING],
]);
const CODECS = new Map([
  [0x02, "Microsoft ADPCM"],
  [IMA_ADPCM, "IMA ADPCM"],
  [0x31, "GSM"],
  [0x50, "MPEG"],
  [0x55, "MP3"],
]);
/** In a bext chunk, after the description, the originator, its reference, the date and the time (EBU Tech 3285). */
const TIME_REFERENCE_AT = 256 + 32 + 32 + 10 + 8;
const SNIFFED_SAMPLES = 256;

const viewOf = (bytes: Buffer): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

export function checkShape(channels: number, sampleRate: number): void {
  if (channels < 1 || channels > MOST_CHANNELS) {
    throw new Error(`it has ${channels} channels, and Tutti reads 1 to ${MOST_CHANNELS}.`);
  }
  if (!(sampleRate >= SAMPLE_RATES.min && sampleRate <= SAMPLE_RATES.max)) {
    throw new Error(`its sample rate is ${sampleRate} Hz, and Tutti reads ${SAMPLE_RATES.min} to ${SAMPLE_RATES.max}.`);
  }
}

export function readFormat(chunk: Buffer, littleEndian: boolean): WavFormat {
  const view = viewOf(chunk);
  const short = (at: number): number => view.getUint16(at, littleEndian);
  const isExtensible = chunk.length >= 2 && short(0) === EXTENSIBLE;
  if (chunk.length < (isExtensible ? 28 : 16)) throw damagedHeader("the format is incomplete");
  const tag = isExtensible ? short(24) || short(26) : short(0);
  const [channels, sampleRate] = [short(2), view.getUint32(4, littleEndian)];
  checkShape(channels, sampleRate);
  if (tag === A_LAW || tag === MU_LAW) return { sampleRate, channels, ...COMPANDED[tag === A_LAW ? "alaw" : "ulaw"] };
  if (tag === IMA_ADPCM && short(14) === 4 && littleEndian && short(12) > 0 && short(12) % (4 * channels) === 0) {
    return { decoder: "ima", sampleRate, channels, blockBytes: short(12) };
  }
  const encodings = ENCODINGS.get(tag);
  if (!encodings) return { decoder: "ffmpeg", codec: CODECS.get(tag) ?? `compressed (format ${tag})` };
  // The frame's size decides, because 20 or 24 bits may lie in a wider container.
  const sampleBytes = short(12) / channels;
  const encoding = encodings[sampleBytes];
  if (!encoding || short(14) > sampleBytes * 8) {
    throw damagedHeader(`${channels} samples of ${short(14)} bits are not ${short(12)} bytes`);
  }
  const stated = tag === PCM ? short(isExtensible ? 18 : 14) : 0;
  const validBits = stated >= 8 && stated <= sampleBytes * 8 ? stated : sampleBytes * 8;
  return { sampleRate, channels, encoding, sampleBytes, validBits, littleEndian };
}

/**
 * 24 bits in four bytes belong in the upper three, above a zero. `arecord -f S24_LE` puts them in the lower three,
 * below a zero or their sign, and its header does not say so.
 */
function liesLow(readAt: ReadAt, layout: SampleLayout): boolean {
  const { sampleBytes, validBits, littleEndian, dataStart: start } = layout;
  const samples = layout.frames * layout.channels;
  if (sampleBytes !== 4 || validBits !== 24 || !littleEndian) return false;
  const count = Math.min(SNIFFED_SAMPLES, samples);
  const bytes = Buffer.concat(
    [0, 0.5, 1].map((share) => readAt(start + 4 * Math.floor(share * (samples - count)), 4 * count)),
  );
  return (
    bytes.some((byte, at) => at % 4 === 0 && byte !== 0) &&
    bytes.every((byte, at) => at % 4 !== 3 || byte === 0 || byte === 0xff)
  );
}

export function contentsOf(format: WavFormat, span: DataSpan | undefined): SampleLayout | Compressed {
  if (!span) throw noSamples();
  return "decoder" in format ? { ...format, ...span } : layoutOf(format, span);
}

export function readLayout(readAt: ReadAt, fileBytes: number): SampleLayout | Compressed {
  const littleEndian = readAt(0, 4).toString("latin1") !== "RIFX";
  const chunks = new IffChunks(readAt, fileBytes, littleEndian);
  let format: WavFormat | undefined;
  let span: DataSpan | undefined;
  let longSize: number | undefined;
  let statedFrames: number | undefined;
  let timeReference: number | undefined;
  let simulated = false;
  for (const chunk of chunks) {
    const { id, body } = chunk;
    const present = Math.min(chunk.size, fileBytes - body);
    if (id === "fmt ") format = readFormat(readAt(body, Math.min(present, 40)), littleEndian);
    else if (id === "LIST") simulated ||= readAt(body, Math.min(present, 256)).includes(SIMULATED_MARK);
    else if (id === "fact" && present >= 4) statedFrames = readAt(body, 4).readUInt32LE();
    else if (id === "ds64" && present >= 16) longSize = Number(readAt(body + 8, 8).readBigUInt64LE());
    else if (id === "bext" && littleEndian && present >= TIME_REFERENCE_AT + 8) {
      timeReference = Number(readAt(body + TIME_REFERENCE_AT, 8).readBigUInt64LE());
    } else if (id === "data") {
      if (chunk.size === 0xffff_ffff) chunk.size = longSize ?? chunk.size;
      span = chunks.span(body, chunk.size);
    }
    if (format && span) break;
  }
  if (!format) throw damagedHeader("it does not state a format");
  const contents = contentsOf(format, span);
  if ("decoder" in contents) return contents.decoder === "ima" ? { ...contents, statedFrames } : contents;
  return { ...contents, encoding: liesLow(readAt, contents) ? "i24" : contents.encoding, simulated, timeReference };
}
