/** What the decoders have in common. Each streams, so that a file's length does not matter. */
import type { ReadAt, SampleFormat } from "../formats/layout";

export interface Source {
  readAt: ReadAt;
  fileBytes: number;
}

/** Takes the next interleaved, little-endian samples, and the share of the file that is done. */
export type Output = (samples: Uint8Array, share: number) => void;

export interface Decoded extends Omit<SampleFormat, "littleEndian"> {
  cutShort: boolean;
}

export const LARGEST_DECODED_BYTES = 16 * 2 ** 30;
export const FLOAT_SAMPLES = { encoding: "f32", sampleBytes: 4, validBits: 32 } as const;

export function checkDecodedSize(bytes: number): void {
  if (bytes > LARGEST_DECODED_BYTES) {
    throw new Error(`it decodes to more than the limit of ${LARGEST_DECODED_BYTES / 2 ** 30} GB. Split it.`);
  }
}

/** A decoder could go on past damage, but every later onset would then be early by what was lost. */
export function damagedAt(seconds: number, how: string): Error {
  return new Error(`it is damaged at ${seconds.toFixed(1)} s: ${how}. Copy or export it again.`);
}

export const bytesOf = (samples: Int16Array | Float32Array): Uint8Array =>
  new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength);

export function interleaved(channels: Float32Array[], frames: number): Uint8Array {
  const all = new Float32Array(frames * channels.length);
  channels.forEach((samples, channel) => {
    for (let i = 0, at = channel; i < frames; i++, at += channels.length) all[at] = samples[i] ?? 0;
  });
  return bytesOf(all);
}
