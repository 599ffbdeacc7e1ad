/** How much sound there is where a note should be. It holds only the last few seconds, in a ring. */
import FFT from "fft.js";
import { median, upTo } from "../../../base/numbers";
import { pitchHz } from "../../../measure/listening/notes";

/** Long enough to part a bass's partials, and short enough to part two drum strokes. */
const WINDOW_MS = { pitched: 128, struck: 64 };
/** As shares of a window: how far it begins before the note, and how far before the note the earlier one ends. */
const [LEAD, GAP] = [0.25, 0.1];
const PARTIALS = 6;
/** An instrument may be this far out of tune. */
const MISTUNED = 0.03;
const [LOWEST_HZ, HIGHEST_HZ] = [45, 11_000];
/** Music has gaps between its partials here, and a crowd has none. */
const HISS_HZ = [400, 5000] as const;

/** A row is a partial, or for a drum half an octave. Levels are amplitudes, and full scale is 1. */
export interface Levels {
  hz: number[];
  before: number[];
  after: number[];
  /** Its highest sample, and the RMS of the even noise just before it. */
  peak: number;
  floor: number;
}

class Window {
  readonly binHz: number;
  readonly shape: Float32Array;
  private readonly fft: FFT;
  private readonly input: Float64Array;
  private readonly output: Float64Array;

  constructor(ms: number, sampleRate: number) {
    const length = Math.round((ms * sampleRate) / 1000);
    const size = 2 ** Math.ceil(Math.log2(length));
    // Scaled so that the bins' powers add up to the sound's.
    const gain = Math.sqrt(16 / (3 * length * size));
    this.shape = new Float32Array(length).map((_, i) => gain * Math.sin((Math.PI * (i + 0.5)) / length) ** 2);
    this.binHz = sampleRate / size;
    [this.fft, this.input, this.output] = [new FFT(size), new Float64Array(size), new Float64Array(2 * size)];
  }

  powers(sampleAt: (index: number) => number): Float64Array {
    const { shape, input, output } = this;
    for (let i = 0; i < shape.length; i++) input[i] = (shape[i] ?? 0) * sampleAt(i);
    this.fft.realTransform(output, input);
    const powers = new Float64Array(input.length / 2);
    for (let i = 0; i < powers.length; i++) powers[i] = (output[2 * i] ?? 0) ** 2 + (output[2 * i + 1] ?? 0) ** 2;
    return powers;
  }
}

export class NoteLevels {
  private readonly ring: Float32Array;
  private readonly windows: Record<keyof typeof WINDOW_MS, Window>;
  private count = 0;

  constructor(
    private readonly sampleRate: number,
    keptMs: number,
  ) {
    this.ring = new Float32Array(Math.ceil((keptMs * sampleRate) / 1000));
    this.windows = {
      pitched: new Window(WINDOW_MS.pitched, sampleRate),
      struck: new Window(WINDOW_MS.struck, sampleRate),
    };
  }

  get endMs(): number {
    return (this.count * 1000) / this.sampleRate;
  }

  push(block: Float32Array): void {
    for (const sample of block) this.ring[this.count++ % this.ring.length] = sample;
  }

  /** With no `note`, of a drum. Undefined if that time is not held. */
  at(ms: number, note?: number): Levels | undefined {
    const { ring, sampleRate, count } = this;
    const window = this.windows[note === undefined ? "struck" : "pitched"];
    const [{ binHz, shape }, onset] = [window, Math.round((ms * sampleRate) / 1000)];
    const [first, earlier] = [onset - Math.round(LEAD * shape.length), onset - Math.round((1 + GAP) * shape.length)];
    if (earlier < Math.max(0, count - ring.length) || first + shape.length > count) return undefined;
    const sampleAt = (index: number): number => ring[index % ring.length] ?? 0;
    const [before, after] = [window.powers((i) => sampleAt(earlier + i)), window.powers((i) => sampleAt(first + i))];
    const within = (powers: Float64Array, fromHz: number, toHz: number): Float64Array =>
      powers.subarray(Math.round(fromHz / binHz), Math.round(toHz / binHz) + 1);

    const rows =
      note === undefined
        ? upTo(16).map((row) => LOWEST_HZ * 2 ** (row / 2))
        : upTo(PARTIALS).map((row) => (row + 1) * pitchHz(note));
    const hz = rows.filter((one) => one < Math.min(HIGHEST_HZ, 0.4 * sampleRate));
    const spread = note === undefined ? 2 ** 0.25 : 1 + MISTUNED;
    const levelsOf = (powers: Float64Array): number[] =>
      hz.map((one) => Math.sqrt(within(powers, one / spread, one * spread).reduce((sum, power) => sum + power, 0)));
    let peak = 0;
    for (let i = 0; i < shape.length; i++) peak = Math.max(peak, Math.abs(sampleAt(first + i)));
    // The median of a noise's bins is ln 2 of their mean.
    const hiss = within(before, ...HISS_HZ);
    const floor = Math.sqrt((median(hiss) * hiss.length) / Math.LN2);
    return { hz, before: levelsOf(before), after: levelsOf(after), peak, floor };
  }
}
