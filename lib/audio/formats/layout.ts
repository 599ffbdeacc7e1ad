/** Where a file's samples lie and how they are written, whatever its format. */

export type Encoding = "u8" | "i8" | "i16" | "i24" | "i32" | "f32" | "f64" | "alaw" | "ulaw";

export interface SampleFormat {
  sampleRate: number;
  channels: number;
  encoding: Encoding;
  /** The room that a sample takes, and how many of its bits count. */
  sampleBytes: number;
  validBits: number;
  littleEndian: boolean;
  /** The codec that changed the samples, such as "MP3". */
  lossy?: string;
}

export interface DataSpan {
  dataStart: number;
  dataBytes: number;
  /** The header promises more samples than there are. */
  cutShort: boolean;
}

export interface SampleLayout extends SampleFormat {
  dataStart: number;
  frames: number;
  cutShort: boolean;
  simulated?: boolean;
  /** When a Broadcast WAV file begins, in frames since midnight or since the start of its project. */
  timeReference?: number;
}

export interface BlockFormat {
  sampleRate: number;
  channels: number;
  blockBytes: number;
}

/** Samples that must be decoded before they can be read. */
export type Compressed = { codec?: string; cutShort?: boolean } & (
  | { decoder: "flac" | "mp3" | "vorbis"; dataStart: number }
  | ({ decoder: "ima"; statedFrames?: number } & BlockFormat & DataSpan)
  | { decoder: "ffmpeg" }
);

/** Gives up to `length` bytes from `position`. */
export type ReadAt = (position: number, length: number) => Buffer;

export const MOST_CHUNKS = 1000;

export const readerOf =
  (bytes: Uint8Array): ReadAt =>
  (position, length) =>
    Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).subarray(position, position + length);

export const damagedHeader = (how: string): Error => new Error(`its header is damaged: ${how}.`);

export const noSamples = (): Error => new Error("it holds no samples.");

export const SIGNED: Partial<Record<number, Encoding>> = { 1: "i8", 2: "i16", 3: "i24", 4: "i32" };
export const FLOATING: Partial<Record<number, Encoding>> = { 4: "f32", 8: "f64" };

/** G.711's two laws. Their finest steps are those of 12 and 13 bits. */
export const COMPANDED = {
  alaw: { encoding: "alaw", sampleBytes: 1, validBits: 12, littleEndian: true, lossy: "A-law" },
  ulaw: { encoding: "ulaw", sampleBytes: 1, validBits: 13, littleEndian: true, lossy: "µ-law" },
} as const;

/** A program that writes to a pipe cannot go back to the header, and leaves a size at or near 2 or 4 GB. */
const isPlaceholder = (size: number): boolean =>
  size > Number.MAX_SAFE_INTEGER || [0x7f00_0000, 2 ** 31, 2 ** 32].some((near) => Math.abs(size - near) <= 2 ** 16);

/** The samples of a chunk. Unless something else begins at its stated end, they go on, as when a recorder is interrupted. */
export function spanOf(start: number, size: number, fileBytes: number, endsAt: (at: number) => boolean): DataSpan {
  const left = Math.max(0, fileBytes - start);
  const dataBytes = size >= 0 && size <= left && endsAt(start + size) ? size : left;
  return { dataStart: start, dataBytes, cutShort: size > left && !isPlaceholder(size) };
}

export function layoutOf(format: SampleFormat, span: DataSpan | undefined): SampleLayout {
  const frames = Math.floor((span?.dataBytes ?? 0) / (format.channels * format.sampleBytes));
  if (!span || frames === 0) throw noSamples();
  return { ...format, dataStart: span.dataStart, frames, cutShort: span.cutShort };
}
