/** Learns from a channel what a person would from a glance at it, so that no detector needs a level set. */
import { extent, mean, median, quantile, sorted, steps, upTo } from "../../base/numbers";
import { firstMoves, lastEdge, leadIn } from "./direction";
import type { Envelope } from "./envelope";
import type { Level } from "./recording";

export interface Channel extends Envelope {
  /** The samples of one block of the envelope. */
  block: (index: number) => Float32Array;
  smallestStep: number;
}

/** Lowest to highest: a peak of -80 dBFS. */
const SILENT_RANGE = 2e-4;
/** The blocks of steady noise differ in range by under 2, and those of rumble by about 3. */
const EVENT_RATIO = 4;
/** Gaussian noise of any colour has no step over 9 times its median step. */
const EDGE_RATIO = 15;
const FULL_SCALE = 0.999;
const BLOCKS_TO_OPEN = 24;
const LEAST_UNPADDED_BLOCKS = 20;

function spreadOver<T>(items: T[], count: number): T[] {
  return items.length <= count
    ? items
    : upTo(count).flatMap((i) => items[Math.floor((i * items.length) / count)] ?? []);
}

/** For a train of pulses too dense to leave any block quiet. */
function lookInside({ block, smallestStep, lows }: Channel): { hasEdges: boolean; middle: number; noise: number } {
  const blocks = spreadOver(upTo(lows.length), BLOCKS_TO_OPEN).map(block);
  const sizes = blocks.map((samples) => steps(samples.subarray(0, 2048)).map(Math.abs));
  const usual = Math.max(median(sizes.map(median)) || 0, smallestStep);
  return {
    hasEdges: median(sizes.map((one) => extent(one)[1])) > EDGE_RATIO * usual,
    middle: median(blocks.map(median)),
    // The median step of white noise is about its SD.
    noise: 3 * usual,
  };
}

function standsOut(ranges: Float32Array, smallestStep: number): boolean {
  const [, widest] = extent(ranges);
  if (widest > EVENT_RATIO * Math.max(quantile(ranges, 0.1), smallestStep)) return true;
  // A long sound may follow a short rest.
  return widest > 10 * (sorted(ranges.filter((range) => range > 0))[2] ?? Infinity);
}

/** The peak, unless one or two lone pops are over twice the height of at least four like events. */
function heightOf(reaches: Float32Array, noise: number): number {
  const [, peak] = extent(reaches);
  const isTop = (reach: number, index: number): boolean =>
    reach > 10 * noise &&
    [1, 2, 3].every((by) => reach > (reaches[index - by] ?? 0) && reach >= (reaches[index + by] ?? 0));
  const tops = sorted(reaches.filter(isTop)).reverse();
  const [third = 0, sixth = 0] = [tops[2], tops[5]];
  if (peak <= 2 * third || sixth < third / 2 || third < peak / 20) return peak;
  return tops.find((top) => top <= 2 * third) ?? peak;
}

/** One sample at full scale is an ideal impulse. Two alike in a row have been cut off. */
function isClipped({ lows, highs, block, smallestStep }: Channel): boolean {
  const limit = Math.min(FULL_SCALE, 1 - smallestStep);
  const touching = upTo(lows.length).filter((index) => (highs[index] ?? 0) >= limit || (lows[index] ?? 0) <= -limit);
  return spreadOver(touching, BLOCKS_TO_OPEN).some((index) =>
    block(index).some((sample, i, samples) => Math.abs(sample) >= limit && sample === samples[i + 1]),
  );
}

/** Recorders and editors pad a take with digital silence, which says nothing of its noise. Gives the blocks between. */
function unpadded(ranges: Float32Array): [number, number] {
  const [first, last] = [ranges.findIndex((range) => range > 0), ranges.findLastIndex((range) => range > 0)];
  // The block beside the padding is partly padding too.
  const [from, to] = [first > 0 ? first + 1 : 0, last < ranges.length - 1 ? last : ranges.length];
  return to - from >= LEAST_UNPADDED_BLOCKS ? [from, to] : [0, ranges.length];
}

/** The first block in which nothing happens, or -1, and the range of such blocks. */
function quietIn(ranges: Float32Array, span: number): { firstQuiet: number; quiet: number } {
  const flatIn = (some: Float32Array): Float32Array => some.filter((range) => range < 0.15 * span);
  const [from, to] = unpadded(ranges);
  const inner = flatIn(ranges.subarray(from, to));
  // Hiss is steady. The tail of a sound that dies away into true silence is not.
  const isHiss = inner.length >= 8 && median(inner) <= 2 * quantile(inner, 0.1);
  const quiet = quantile(isHiss ? inner : flatIn(ranges), 0.1);
  return { firstQuiet: ranges.findIndex((range, index) => range <= 1.5 * quiet && (!isHiss || index >= from)), quiet };
}

export function levelOf(channel: Channel): Level {
  const { lows, highs, block, smallestStep } = channel;
  const [[low], [, high]] = [extent(lows), extent(highs)];
  const span = high - low;
  const ranges = highs.map((top, index) => top - (lows[index] ?? 0));
  const inside = lookInside(channel);

  const { firstQuiet, quiet } = quietIn(ranges, span);
  const lead = inside.hasEdges && firstQuiet !== 0 ? leadIn(block(0), span) : undefined;
  const rest = lead?.rest ?? (firstQuiet < 0 ? inside.middle : mean(block(firstQuiet)));
  // A loud, steady sound may follow digital silence. Mere hiss after it is how many recordings begin.
  const isEventful =
    standsOut(ranges.subarray(...unpadded(ranges)), smallestStep) || (span > 0.1 && ranges.includes(0));
  const steady = isEventful ? quantile(ranges, 0.1) / 2 : inside.hasEdges ? inside.noise : span / 2;
  const noise = Math.max(firstQuiet < 0 ? steady : quiet / 2, smallestStep / 2);

  const reaches = highs.map((top, index) => Math.max(top - rest, rest - (lows[index] ?? 0)));
  const height = heightOf(reaches, noise);
  const seen =
    lead?.way ??
    (firstMoves(block, reaches, rest, height) || (inside.hasEdges ? lastEdge(block, firstQuiet, span) : 0));
  const content =
    span < Math.max(SILENT_RANGE, 3 * smallestStep) ? "silence" : isEventful || inside.hasEdges ? "events" : "noise";
  return {
    ...{ content, low, high, rest, height, noise },
    polarity: (seen || high + low - 2 * rest) < 0 ? -1 : 1,
    ...(inside.hasEdges && seen === 0 && firstQuiet < 0 && { restless: true }),
    clipped: isClipped(channel),
  };
}
