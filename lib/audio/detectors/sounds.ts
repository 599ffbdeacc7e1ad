import { counted } from "../../base/words";
import { type Detector, framesIn, MARGIN_S, nextOver, type DetectorSetup } from "./detector";
import { Overlaps } from "./overlaps";

function peakOf(x: Float32Array, from: number, to: number): number {
  let peak = 0;
  for (let i = from; i < to; i++) peak = Math.max(peak, Math.abs(x[i] ?? 0));
  return peak;
}

/** Beats and tremolo can lift a dying note over the threshold again for this long. */
const AFTERGLOW_MS = 250;

/**
 * Schultz's rule for audio: a sound lasts while the running maximum of its size is over the threshold. He looks only
 * after each tap. Here the whole channel is searched, and a low or beating note that dips under the threshold must not
 * count twice. So a new sound follows the rearm time spent under the threshold, and is twice the level of what went
 * just before. One that swells more slowly must follow the rearm time spent under half the threshold and, soon after
 * another sound, go on to twice the threshold.
 */
export class SoundDetector implements Detector {
  private lastLoud = -Infinity;
  private lastStir = -Infinity;
  private hasRested = true;
  /** A swell that is not yet known to be a new sound. */
  private swell: { frame: number; lastLoud: number } | undefined;
  private frames = 0;
  private readonly overlaps: Overlaps;

  constructor(private readonly setup: DetectorSetup) {
    this.overlaps = new Overlaps(setup.sampleRate);
  }

  scan(x: Float32Array, from: number, to: number, origin: number): void {
    const { threshold, rearmMs, smoothMs, sampleRate } = this.setup;
    const rearm = framesIn(Math.max(rearmMs, smoothMs), sampleRate);
    const afterglow = framesIn(AFTERGLOW_MS, sampleRate);
    const look = Math.min(rearm, Math.floor(MARGIN_S * sampleRate));
    const stir = threshold / 2;
    let { lastLoud, lastStir, hasRested } = this;
    for (let i = from; i < to; i++) {
      const size = Math.abs(x[i] ?? 0);
      if (size <= stir) {
        i = nextOver(x, i, to, stir) - 1;
        continue;
      }
      const frame = origin + i;
      if (frame - lastStir > rearm) hasRested = true;
      lastStir = frame;
      if (size <= threshold) continue;
      if (frame - lastLoud > rearm) {
        const isStruck = peakOf(x, i, i + look) > 2 * peakOf(x, i - look, i);
        if (isStruck || (hasRested && frame - lastLoud > afterglow)) this.beginSound(frame, lastLoud);
        else if (hasRested) this.swell = { frame, lastLoud };
        else this.swell = undefined;
      }
      if (this.swell && size > 2 * threshold) this.beginSound(this.swell.frame, this.swell.lastLoud);
      this.overlaps.hear(frame, size);
      lastLoud = frame;
      hasRested = false;
    }
    this.lastLoud = lastLoud;
    this.lastStir = lastStir;
    this.hasRested = hasRested;
    this.frames = origin + to;
  }

  doubt(): string | undefined {
    if (this.overlaps.count === 0) return undefined;
    return `sounds run into each other in ${counted(this.overlaps.count, "place")}, where no onset is found. Play shorter or fewer notes, or raise its threshold.`;
  }

  finish(): void {
    if (this.frames - this.lastLoud > framesIn(this.setup.smoothMs, this.setup.sampleRate))
      this.endSound(this.lastLoud);
  }

  private beginSound(frame: number, lastLoud: number): void {
    const { onsets, smoothMs, sampleRate } = this.setup;
    this.endSound(lastLoud);
    this.swell = undefined;
    this.overlaps.begin(frame);
    // A recording may begin in the middle of a sound, whose onset it then does not hold.
    if (frame >= framesIn(smoothMs, sampleRate)) onsets.push(frame);
  }

  private endSound(lastLoud: number): void {
    const { onsets, offsets, smoothMs, sampleRate } = this.setup;
    if (offsets.length < onsets.length) offsets.push(lastLoud + framesIn(smoothMs, sampleRate));
  }
}
