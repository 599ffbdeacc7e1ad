/** Group delay in a band: the shift that brings the band's frequencies into step with each other. */
import { parabolaTop, upTo } from "../../base/numbers";
import type { Spectrum } from "./correlate";

/** In bins of the spectrum. */
export interface Band {
  frequencyHz: number;
  low: number;
  high: number;
}

const FEWEST_BINS = 4;

/** An octave wide, every half octave from 63 Hz. */
export function bandsFor(size: number, sampleRate: number): Band[] {
  return upTo(24)
    .map((step) => 1000 * 2 ** (step / 2 - 4))
    .filter((centreHz) => centreHz < 0.4 * sampleRate)
    .map((centreHz) => ({
      frequencyHz: Number(centreHz.toPrecision(2 + Number(centreHz >= 100))),
      low: Math.ceil((centreHz * Math.SQRT1_2 * size) / sampleRate),
      high: Math.floor(Math.min((centreHz * Math.SQRT2) / sampleRate, 0.45) * size),
    }))
    .filter(({ low, high }) => high - low + 1 >= FEWEST_BINS);
}

/** The size of the band's sum once the delay is taken out of its phase. */
export function strengthAt(cross: Spectrum, { low, high }: Band, delaySamples: number): number {
  let [real, imaginary] = [0, 0];
  for (let bin = low; bin <= high; bin++) {
    const phase = (4 * Math.PI * bin * delaySamples) / cross.length;
    const [cos, sin, a = 0, b = 0] = [Math.cos(phase), Math.sin(phase), cross[2 * bin], cross[2 * bin + 1]];
    real += a * cos - b * sin;
    imaginary += a * sin + b * cos;
  }
  return Math.hypot(real, imaginary);
}

/**
 * Searches `lobes` main lobes to either side of `near` samples. A search needs no unwrapping of the phase, which is
 * what noise defeats.
 */
export function groupDelay(cross: Spectrum, band: Band, near: number, lobes: number): number {
  const size = cross.length / 2;
  const step = size / (band.high - band.low + 1) / 4;
  const reach = Math.min(4 * lobes, Math.floor(size / 4 / step));
  const tried = upTo(2 * reach + 1).map((i) => near + (i - reach) * step);
  const strengths = tried.map((delay) => strengthAt(cross, band, delay));
  let delay = tried[strengths.indexOf(Math.max(...strengths))] ?? near;
  for (const by of [step, step / 4, step / 16]) {
    delay +=
      by *
      parabolaTop(
        strengthAt(cross, band, delay - by),
        strengthAt(cross, band, delay),
        strengthAt(cross, band, delay + by),
      );
  }
  return delay;
}
