/** The latest stretch of a stream of sound, in memory that is taken once. */
import { frameSize, Octaves } from "./octaves";
import { Spectra } from "./spectra";

/** A card's offset and a building's rumble lie below this, and would pass for a note's level. */
const LOWEST_HZ = 8;

interface Input {
  samples: Float32Array;
  scratch: Float32Array;
  rest?: number;
}

export class SoundBuffer {
  private readonly inputs: Map<number, Input>;
  private readonly capacity: number;
  private dropped = 0;
  private filled = 0;

  constructor(
    inputs: number[],
    private readonly sampleRate: number,
    lengthMs: number,
  ) {
    const length = (this.capacity = this.samplesIn(lengthMs));
    this.inputs = new Map(
      [...new Set(inputs)].map((input) => [
        input,
        { samples: new Float32Array(length), scratch: new Float32Array(length) },
      ]),
    );
  }

  get startMs(): number {
    return (this.dropped * 1000) / this.sampleRate;
  }

  get endMs(): number {
    return ((this.dropped + this.filled) * 1000) / this.sampleRate;
  }

  get isFull(): boolean {
    return this.filled === this.capacity;
  }

  /** Takes as many of the samples from `first` to `last` as there is room for, and gives their number. */
  append(blocks: readonly (Float32Array | undefined)[], first: number, last: number): number {
    const count = Math.min(last - first, this.capacity - this.filled);
    const share = (2 * Math.PI * LOWEST_HZ) / this.sampleRate;
    for (const [index, input] of this.inputs) {
      const block = blocks[index];
      if (!block) throw new Error(`There is no input ${index + 1}.`);
      const { samples } = input;
      let rest = input.rest ?? block[first] ?? 0;
      for (let i = 0, at = this.filled; i < count; i++, at++) {
        const sample = (block[first + i] ?? 0) - rest;
        rest += share * sample;
        samples[at] = sample;
      }
      input.rest = rest;
    }
    this.filled += count;
    return count;
  }

  dropBefore(ms: number): void {
    const count = Math.min(this.filled, Math.max(0, this.samplesIn(ms) - this.dropped));
    for (const { samples } of this.inputs.values()) samples.copyWithin(0, count, this.filled);
    this.dropped += count;
    this.filled -= count;
  }

  /** Each holds until the buffer changes. */
  spectra(): (input: number) => Spectra {
    const { sampleRate, startMs, filled } = this;
    const made = new Map<number, Spectra>();
    return (index) => {
      const { samples = new Float32Array(), scratch } = this.inputs.get(index) ?? {};
      const whole = { samples: samples.subarray(0, filled), sampleRate, startMs };
      const spectra = made.get(index) ?? new Spectra(new Octaves(whole, scratch));
      made.set(index, spectra);
      return spectra;
    };
  }

  /** In whole frames, so that every octave keeps its place in time. */
  private samplesIn(ms: number): number {
    const size = frameSize(this.sampleRate);
    return size * Math.floor((ms * this.sampleRate) / 1000 / size);
  }
}
