/** How much new sound begins at each moment in each octave band, for sounds that have no pitch. */
import { quantile } from "../../base/numbers";
import { biquad } from "./filters";
import type { Octaves } from "./octaves";

const BANDS_HZ = [45, 90, 180, 355, 710, 1400, 2800, 5600, 11_200];
const [AFTER_MS, BEFORE_MS] = [16, 22];
/** Steady noise and ringing strings swell by about this much from one moment to the next. */
const RIPPLE = 1.4;
/** Of the two sections together, in cycles. */
const FILTER_DELAY = 0.5;

export const bandsUpTo = (topHz: number): number[] => BANDS_HZ.filter((hz) => 1.2 * hz <= topHz);

let scratch = new Float32Array(0);

function framePowers(octaves: Octaves, hz: number): Float32Array {
  const { samples, sampleRate } = octaves.holding(1.3 * hz);
  if (scratch.length < samples.length) scratch = new Float32Array(samples.length);
  const band = scratch.subarray(0, samples.length);
  band.set(samples);
  biquad(band, "bandpass", hz / sampleRate, 1);
  biquad(band, "bandpass", hz / sampleRate, 1);
  const size = Math.round((octaves.frameMs * sampleRate) / 1000);
  const powers = new Float32Array(octaves.frames);
  for (let frame = 0; frame < powers.length; frame++) {
    let total = 0;
    for (let i = frame * size; i < (frame + 1) * size; i++) total += (band[i] ?? 0) ** 2;
    powers[frame] = total / size;
  }
  return powers;
}

export interface BandRise {
  /** For each frame of the whole excerpt, the RMS that begins there. */
  rises: Float32Array;
  /** The RMS of its quieter moments. */
  floor: number;
}

export function bandRise(octaves: Octaves, hz: number): BandRise {
  const powers = framePowers(octaves, hz);
  const framesOf = (ms: number, cycles: number): number =>
    Math.round(Math.max(ms, (cycles * 1000) / hz) / octaves.frameMs);
  const [after, before, delay] = [framesOf(AFTER_MS, 1.2), framesOf(BEFORE_MS, 1.2), framesOf(0, FILTER_DELAY)];
  const rises = new Float32Array(powers.length);
  const levels: number[] = [];
  for (let frame = Math.max(before, delay); frame + after < powers.length; frame++) {
    let [later, earlier] = [0, 0];
    for (let i = 0; i < after; i++) later += (after - i) * (powers[frame + i] ?? 0);
    for (let i = 1; i <= before; i++) earlier += powers[frame - i] ?? 0;
    rises[frame - delay] = Math.sqrt(Math.max(0, (2 * later) / (after * (after + 1)) - (RIPPLE * earlier) / before));
    if (frame % before === 0) levels.push(Math.sqrt(earlier / before));
  }
  return { rises, floor: quantile(levels, 0.25) };
}
