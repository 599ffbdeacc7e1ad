/** How a card lays out one sample. Scaling is by a power of two, so up to 24 bits nothing is rounded. */
export interface Encoding {
  name: string;
  bytes: number;
  read(bytes: Buffer, at: number): number;
  write(bytes: Buffer, at: number, sample: number): void;
}

function whole(name: string, bits: number, bytes = bits / 8): Encoding {
  const [scale, used] = [2 ** (bits - 1), bits / 8];
  const [read, write] = name.endsWith("LE")
    ? (["readIntLE", "writeIntLE"] as const)
    : (["readIntBE", "writeIntBE"] as const);
  return {
    name,
    bytes,
    read: (from, at) => from[read](at, used) / scale,
    write: (to, at, sample) => to[write](Math.max(-scale, Math.min(scale - 1, Math.round(sample * scale))), at, bytes),
  };
}

/** By ALSA's names, the finest first. */
export const ENCODINGS: readonly Encoding[] = [
  whole("S32_LE", 32),
  whole("S32_BE", 32),
  whole("S24_3LE", 24),
  whole("S24_3BE", 24),
  whole("S24_LE", 24, 4),
  {
    name: "FLOAT_LE",
    bytes: 4,
    read: (from, at) => from.readFloatLE(at),
    write: (to, at, sample) => to.writeFloatLE(sample, at),
  },
  whole("S16_LE", 16),
  whole("S16_BE", 16),
];

export function decode(bytes: Buffer, encoding: Encoding): Float32Array {
  const samples = new Float32Array(bytes.length / encoding.bytes);
  for (let i = 0; i < samples.length; i++) samples[i] = encoding.read(bytes, i * encoding.bytes);
  return samples;
}

export function encode(samples: Float32Array, encoding: Encoding): Buffer {
  const bytes = Buffer.alloc(samples.length * encoding.bytes);
  samples.forEach((sample, i) => encoding.write(bytes, i * encoding.bytes, sample));
  return bytes;
}
