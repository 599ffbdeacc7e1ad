/** Turns one channel of a file's bytes into numbers. Each encoding has a loop of its own, for speed. */
import { g711Values } from "../formats/g711";
import type { Encoding } from "../formats/layout";

/** A sample becomes `(sample - rest) * gain`, where full scale is 1. */
export interface Scaling {
  rest: number;
  gain: number;
}

export const UNSCALED: Scaling = { rest: 0, gain: 1 };

/** Decoders may read this far past the last sample. */
export const SPARE_BYTES = 2;

type Decoder = (
  view: DataView,
  first: number,
  stride: number,
  out: Float32Array,
  scaling: Scaling,
  le: boolean,
) => void;

/** A damaged float file may hold NaN or infinity, which would poison every sum. */
const finite = (value: number): number => (value > -1e9 && value < 1e9 ? value : 0);

/**
 * Little-endian 24 bits, the usual form of a long recording. One read of four bytes is much faster than three of one,
 * and four samples a turn halve the loop's own cost. Code after the loop would make V8 throw its compiled form away.
 */
function decodeFours(
  view: DataView,
  first: number,
  stride: number,
  out: Float32Array,
  count: number,
  scale: number,
  shift: number,
): void {
  for (let i = 0, at = first; i < count; i += 4) {
    out[i] = (view.getInt32(at, true) << 8) * scale - shift;
    out[i + 1] = (view.getInt32((at += stride), true) << 8) * scale - shift;
    out[i + 2] = (view.getInt32((at += stride), true) << 8) * scale - shift;
    out[i + 3] = (view.getInt32((at += stride), true) << 8) * scale - shift;
    at += stride;
  }
}

const companded =
  (law: "alaw" | "ulaw"): Decoder =>
  (view, first, stride, out, { rest, gain }) => {
    const values = g711Values(law);
    for (let i = 0; i < out.length; i++) out[i] = ((values[view.getUint8(first + i * stride)] ?? 0) - rest) * gain;
  };

export const DECODERS: Record<Encoding, Decoder> = {
  alaw: companded("alaw"),
  ulaw: companded("ulaw"),
  i8(view, first, stride, out, { rest, gain }) {
    for (let i = 0; i < out.length; i++) out[i] = (view.getInt8(first + i * stride) / 128 - rest) * gain;
  },
  u8(view, first, stride, out, { rest, gain }) {
    for (let i = 0; i < out.length; i++) out[i] = (view.getUint8(first + i * stride) / 128 - 1 - rest) * gain;
  },
  i16(view, first, stride, out, { rest, gain }, le) {
    const [scale, shift] = [gain / 2 ** 15, rest * gain];
    for (let i = 0, at = first; i < out.length; i++, at += stride) out[i] = view.getInt16(at, le) * scale - shift;
  },
  i24(view, first, stride, out, { rest, gain }, le) {
    const [scale, shift] = [gain / 2 ** 31, rest * gain];
    const fours = le ? out.length & ~3 : 0;
    decodeFours(view, first | 0, stride | 0, out, fours, scale, shift);
    for (let i = fours, at = first + fours * stride; i < out.length; i++, at += stride)
      out[i] = (le ? view.getInt32(at, true) << 8 : view.getInt32(at) & ~0xff) * scale - shift;
  },
  i32(view, first, stride, out, { rest, gain }, le) {
    for (let i = 0; i < out.length; i++) out[i] = (view.getInt32(first + i * stride, le) / 2 ** 31 - rest) * gain;
  },
  f32(view, first, stride, out, { rest, gain }, le) {
    for (let i = 0; i < out.length; i++) out[i] = (finite(view.getFloat32(first + i * stride, le)) - rest) * gain;
  },
  f64(view, first, stride, out, { rest, gain }, le) {
    for (let i = 0; i < out.length; i++) out[i] = (finite(view.getFloat64(first + i * stride, le)) - rest) * gain;
  },
};

/**
 * The lowest and highest of `count` little-endian samples of 16 to 32 bits. They stay whole numbers until the end,
 * which is several times as fast as decoding them.
 */
export function wholeExtent(
  view: DataView,
  first: number,
  stride: number,
  count: number,
  sampleBytes: number,
): [number, number] {
  const shift = 32 - 8 * sampleBytes;
  let low = view.getInt32(first, true) << shift;
  let high = low;
  let at = first;
  for (const last = first + (count - 4) * stride; at <= last; at += 4 * stride) {
    const a = view.getInt32(at, true) << shift;
    const b = view.getInt32(at + stride, true) << shift;
    const c = view.getInt32(at + 2 * stride, true) << shift;
    const d = view.getInt32(at + 3 * stride, true) << shift;
    if (a < low || b < low || c < low || d < low) low = Math.min(low, a, b, c, d);
    if (a > high || b > high || c > high || d > high) high = Math.max(high, a, b, c, d);
  }
  for (const end = first + count * stride; at < end; at += stride) {
    const sample = view.getInt32(at, true) << shift;
    low = Math.min(low, sample);
    high = Math.max(high, sample);
  }
  return [low / 2 ** 31, high / 2 ** 31];
}

export function floatExtent(samples: Float32Array, from: number, to: number): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (let i = from; i < to; i++) {
    const sample = samples[i] ?? 0;
    if (sample < low) low = sample;
    if (sample > high) high = sample;
  }
  return [low, high];
}
