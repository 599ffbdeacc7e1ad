/** A stretch of sound at its own rate and at each half of it, so that low pitches cost little to examine. */

export interface Excerpt {
  samples: Float32Array;
  sampleRate: number;
  /** Of the first sample, from the start of the take. */
  startMs: number;
}

/** A halved excerpt is true up to this share of its rate. */
const PASSBAND = 0.36;
/** The odd taps of a Hann-windowed half-band filter. It is symmetrical, so it delays nothing. */
const TAPS = Float64Array.from([1, 3, 5, 7, 9, 11], (n) => {
  return (Math.sin((Math.PI * n) / 2) / (Math.PI * n)) * (0.5 + 0.5 * Math.cos((Math.PI * n) / 13));
});

/** Samples in one frame, which is the step of every curve over time: 1 to 2 ms. */
export const frameSize = (sampleRate: number): number => 2 ** Math.max(1, Math.ceil(Math.log2(sampleRate / 1000)));

export const endMs = ({ samples, sampleRate, startMs }: Excerpt): number =>
  startMs + (samples.length * 1000) / sampleRate;

export const indexAt = ({ sampleRate, startMs }: Excerpt, ms: number): number =>
  Math.round(((ms - startMs) * sampleRate) / 1000);

export const timeAt = ({ sampleRate, startMs }: Excerpt, index: number): number =>
  startMs + (index * 1000) / sampleRate;

/** A copy, with silence for what lies outside. */
export function cut(excerpt: Excerpt, fromMs: number, toMs: number): Excerpt {
  const [first, last] = [indexAt(excerpt, fromMs), indexAt(excerpt, toMs)];
  const samples = new Float32Array(last - first);
  if (last > 0) samples.set(excerpt.samples.subarray(Math.max(0, first), last), Math.max(0, -first));
  return { samples, sampleRate: excerpt.sampleRate, startMs: timeAt(excerpt, first) };
}

function halve(x: Float32Array, out: Float32Array): void {
  const [a = 0, b = 0, c = 0, d = 0, e = 0, f = 0] = TAPS;
  out.fill(0);
  for (let j = 6, i = 12; i + 11 < x.length; j++, i += 2) {
    out[j] =
      0.5 * (x[i] ?? 0) +
      a * ((x[i - 1] ?? 0) + (x[i + 1] ?? 0)) +
      b * ((x[i - 3] ?? 0) + (x[i + 3] ?? 0)) +
      c * ((x[i - 5] ?? 0) + (x[i + 5] ?? 0)) +
      d * ((x[i - 7] ?? 0) + (x[i + 7] ?? 0)) +
      e * ((x[i - 9] ?? 0) + (x[i + 9] ?? 0)) +
      f * ((x[i - 11] ?? 0) + (x[i + 11] ?? 0));
  }
}

export class Octaves {
  readonly frameMs: number;
  readonly frames: number;
  /** The highest frequency worth examining. */
  readonly topHz: number;
  private readonly levels: Excerpt[];

  /** `scratch`, as long as the excerpt, holds the halves. */
  constructor(
    readonly whole: Excerpt,
    scratch: Float32Array = new Float32Array(whole.samples.length),
  ) {
    const size = frameSize(whole.sampleRate);
    this.frameMs = (size * 1000) / whole.sampleRate;
    this.frames = Math.floor(whole.samples.length / size);
    this.topHz = Math.min(0.45 * whole.sampleRate, 16_000);
    this.levels = [whole];
    for (let level = whole, used = 0, step = 2; step < size; step *= 2) {
      const samples = scratch.subarray(used, (used += level.samples.length >> 1));
      halve(level.samples, samples);
      this.levels.push((level = { samples, sampleRate: level.sampleRate / 2, startMs: whole.startMs }));
    }
  }

  /** The excerpt with the lowest rate that still holds a frequency. */
  holding(hz: number): Excerpt {
    return this.levels.findLast(({ sampleRate }) => PASSBAND * sampleRate >= hz) ?? this.whole;
  }

  frameAt(ms: number): number {
    return Math.round((ms - this.whole.startMs) / this.frameMs);
  }

  timeOf(frame: number): number {
    return this.whole.startMs + frame * this.frameMs;
  }
}
