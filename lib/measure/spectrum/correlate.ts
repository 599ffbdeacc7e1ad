import FFT from "fft.js";
import type { Numbers } from "../../base/numbers";

/** Real and imaginary parts in turn. */
export type Spectrum = Float64Array;

export class Fourier {
  private readonly fft: FFT;

  constructor(readonly size: number) {
    this.fft = new FFT(size);
  }

  /** `samples` are padded with zeros. */
  forward(samples: Numbers): Spectrum {
    const [padded, spectrum] = [new Float64Array(this.size), new Float64Array(2 * this.size)];
    padded.set(samples);
    this.fft.realTransform(spectrum, padded);
    this.fft.completeSpectrum(spectrum);
    return spectrum;
  }

  back(spectrum: Spectrum): Float64Array {
    const complex = new Float64Array(2 * this.size);
    this.fft.inverseTransform(complex, spectrum);
    return new Float64Array(this.size).map((_, i) => complex[2 * i] ?? 0);
  }
}

/** `later` times the conjugate of `earlier`. Its phase holds the delay between them. */
export function crossSpectrum(later: Spectrum, earlier: Spectrum): Spectrum {
  const cross = new Float64Array(later.length);
  for (let i = 0; i < cross.length; i += 2) {
    const [a = 0, b = 0, c = 0, d = 0] = [later[i], later[i + 1], earlier[i], earlier[i + 1]];
    cross[i] = a * c + b * d;
    cross[i + 1] = b * c - a * d;
  }
  return cross;
}

export function added(lists: Float64Array[]): Float64Array {
  return lists.reduce((total, list) => total.map((value, i) => value + (list[i] ?? 0)));
}
