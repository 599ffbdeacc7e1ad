/** One frame of FLAC (RFC 9639, section 9). Samples are doubles, because a 32-bit file's sums need 52 bits. */
import type { BitReader } from "./bit-reader";
import { crcOf } from "./crc";

export class BadFrame extends Error {}

export interface FlacFrame {
  /** Of the frame, or of its first sample if frames vary in length. */
  number: number;
  isNumberedBySample: boolean;
  length: number;
}

export const LONGEST_FRAME = 65_536;

const [crc8, crc16] = [crcOf(8, 0x07), crcOf(16, 0x8005)];
const SYNC = 0x7ffc;
const BITS = [0, 8, 12, -1, 16, 20, 24, 32];
const [LEFT_SIDE, SIDE_RIGHT, MID_SIDE] = [8, 9, 10];
const FIXED_PREDICTORS = [[], [1], [2, -1], [3, -3, 1], [4, -6, 4, -1]];

function need(isSo: boolean, otherwise = "a frame makes no sense"): asserts isSo {
  if (!isSo) throw new BadFrame(otherwise);
}

/** Coded like UTF-8, in up to seven bytes. */
function readNumber(reader: BitReader): number {
  const first = reader.unsigned(8);
  const bytes = Math.clz32(~(first << 24));
  let value = first & (0x7f >> bytes);
  for (let i = 1; i < bytes; i++) value = value * 64 + (reader.unsigned(8) & 0x3f);
  return value;
}

function readLength(reader: BitReader, code: number): number {
  need(code > 0);
  if (code === 6 || code === 7) return reader.unsigned(code === 6 ? 8 : 16) + 1;
  return code === 1 ? 192 : code < 6 ? 144 << code : 1 << code;
}

function readResidual(reader: BitReader, samples: Float64Array, order: number): void {
  const [method, partitionOrder] = [reader.unsigned(2), reader.unsigned(4)];
  const [parameterBits, length] = [4 + method, samples.length >> partitionOrder];
  need(method < 2 && length << partitionOrder === samples.length && length >= order);
  for (let at = order, end = length; end <= samples.length; end += length) {
    const parameter = reader.unsigned(parameterBits);
    if (parameter === (1 << parameterBits) - 1) {
      for (const bits = reader.unsigned(5); at < end; at++) samples[at] = reader.signed(bits);
    }
    for (; at < end; at++) {
      const folded = (reader.unary() << parameter) | reader.unsigned(parameter);
      samples[at] = (folded >>> 1) ^ -(folded & 1);
    }
  }
}

function predict(samples: Float64Array, weights: Float64Array, shift: number): void {
  const [order, scale] = [weights.length, 2 ** -shift];
  for (let at = order; at < samples.length; at++) {
    let sum = 0;
    for (let i = 0; i < order; i++) sum += (weights[i] ?? 0) * (samples[at - 1 - i] ?? 0);
    samples[at] = (samples[at] ?? 0) + Math.floor(sum * scale);
  }
}

function readSubframe(reader: BitReader, samples: Float64Array, fullBits: number): void {
  const type = reader.unsigned(7);
  const wastedBits = reader.unsigned(1) ? reader.unary() + 1 : 0;
  const bits = fullBits - wastedBits;
  need(bits > 0 && type < 64);
  if (type === 0) samples.fill(reader.signed(bits));
  else if (type === 1) for (let at = 0; at < samples.length; at++) samples[at] = reader.signed(bits);
  else {
    const fixed = FIXED_PREDICTORS[type - 8];
    const order = fixed?.length ?? type - 31;
    need(order <= samples.length && (fixed !== undefined || order > 0));
    for (let at = 0; at < order; at++) samples[at] = reader.signed(bits);
    const [precision, shift] = fixed ? [0, 0] : [reader.unsigned(4) + 1, reader.signed(5)];
    need(precision < 16 && shift >= 0);
    const weights = Float64Array.from(fixed ?? Array.from({ length: order }, () => reader.signed(precision)));
    readResidual(reader, samples, order);
    predict(samples, weights, shift);
  }
  if (wastedBits === 0) return;
  for (let at = 0, scale = 2 ** wastedBits; at < samples.length; at++) samples[at] = (samples[at] ?? 0) * scale;
}

function restoreStereo(first: Float64Array, second: Float64Array, coding: number, length: number): void {
  for (let at = 0; at < length; at++) {
    const a = first[at] ?? 0;
    const b = second[at] ?? 0;
    const left = coding === LEFT_SIDE ? a : coding === SIDE_RIGHT ? a + b : a + Math.ceil(b / 2);
    first[at] = left;
    if (coding !== SIDE_RIGHT) second[at] = left - b;
  }
}

/** Fills the start of each of `channels`. */
export function readFrame(reader: BitReader, channels: Float64Array[], bits: number): FlacFrame {
  const start = reader.align();
  need(reader.unsigned(15) === SYNC, "a frame is missing");
  const isNumberedBySample = reader.unsigned(1) === 1;
  const [lengthCode, rateCode, coding] = [reader.unsigned(4), reader.unsigned(4), reader.unsigned(4)];
  const ownBits = BITS[reader.unsigned(4) >> 1] || bits;
  const number = readNumber(reader);
  const length = readLength(reader, lengthCode);
  if (rateCode >= 12) reader.unsigned(rateCode === 12 ? 8 : 16);
  need(crc8(reader.bytes.subarray(start, reader.align())) === reader.unsigned(8), "a checksum fails");
  const count = coding < LEFT_SIDE ? coding + 1 : coding <= MID_SIDE ? 2 : 0;
  need(ownBits === bits && count === channels.length, "its frames disagree with its header");

  const side = coding < LEFT_SIDE ? -1 : coding === SIDE_RIGHT ? 0 : 1;
  channels.forEach((samples, index) =>
    readSubframe(reader, samples.subarray(0, length), index === side ? bits + 1 : bits),
  );
  need(crc16(reader.bytes.subarray(start, reader.align())) === reader.unsigned(16), "a checksum fails");
  const [first, second] = channels;
  if (side >= 0 && first && second) restoreStereo(first, second, coding, length);
  return { number, isNumberedBySample, length };
}
