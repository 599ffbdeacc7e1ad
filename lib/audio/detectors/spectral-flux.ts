/** How much of the spectrum has just grown louder: spectral flux of log levels, with a maximum over time and pitch. */
import FFT from "fft.js";

/** Everything is in time and hertz, so that the sample rate does not matter. This is 1024 samples at 48 kHz. */
const WINDOW_MS = 21.3;
export const HOP_MS = 4;
/** A window is set against those from this many hops back, when an attack in its middle had hardly entered. */
const NEWEST = 3;
/** They span a cycle of the lowest bass note, whose waveform pulses within so short a window. */
const OLDEST = 10;

const [LOWEST_HZ, HIGHEST_HZ] = [30, 16_000];
const BANDS_AN_OCTAVE = 8;
/** About as many as there are up to `HIGHEST_HZ`. A recording with fewer is scored as if the rest were silent. */
const ALL_BANDS = 50;
/** A partial that wavers in pitch spills into the next band, and is no new sound until it is over this share of it. */
const SPILL = 0.25;
/** The SD of the level of one independent bin of noise, and how many bins of a Hann window make one such. */
const [NOISE_SD_DB, BINS_AS_ONE] = [4.34, 1.9];
/** The share of the flux in which loud bands count for more. A kick under cymbals raises few bands, but loud ones. */
const BY_LOUDNESS = 0.3;

export interface Rise {
  /** The bands' mean rise, less what noise would give by chance. */
  broadDb: number;
  /** The same, but with loud bands counting for more. */
  db: number;
  /** The mean square of what has been added. */
  power: number;
}

/** The first bin of each band, and the one after the last. No band is narrower than the window can resolve. */
function bandEdges(sampleRate: number, size: number): Int32Array {
  const edges = new Set<number>();
  const top = Math.min(HIGHEST_HZ, 0.45 * sampleRate);
  for (let hz = LOWEST_HZ; hz < top; hz = Math.max(hz + 1000 / WINDOW_MS, hz * 2 ** (1 / BANDS_AN_OCTAVE)))
    edges.add(Math.ceil((hz * size) / sampleRate));
  return Int32Array.from(edges);
}

export class SpectralFlux {
  /** How many samples a window takes on each side of its middle. */
  readonly reach: number;
  private readonly window: Float64Array;
  private readonly fft: FFT;
  private readonly padded: Float64Array;
  private readonly spectrum: Float64Array;
  private readonly edges: Int32Array;
  private readonly chanceDb: Float64Array;
  private readonly powers: Float64Array;
  /** For each band in turn, a ring of what it held or was spilt into it in the recent windows. */
  private readonly past: Float64Array;
  private count = 0;

  /** `floor` is added to each band's mean square, so that what is far softer counts for nothing. */
  constructor(
    sampleRate: number,
    private readonly floor: number,
  ) {
    const length = Math.max(4, Math.round((WINDOW_MS * sampleRate) / 1000));
    const size = 2 ** Math.ceil(Math.log2(length));
    // Scaled so that a band's power is the mean square of what is in it.
    const scale = Math.sqrt(16 / (3 * length * size));
    this.window = new Float64Array(length).map((_, i) => scale * Math.sin((Math.PI * (i + 0.5)) / length) ** 2);
    this.reach = length >> 1;
    this.fft = new FFT(size);
    this.padded = new Float64Array(size);
    this.spectrum = new Float64Array(2 * size);
    const edges = (this.edges = bandEdges(sampleRate, size));
    this.powers = new Float64Array(Math.max(1, edges.length - 1));
    this.chanceDb = this.powers.map((_, band) => {
      const bins = (((edges[band + 1] ?? 0) - (edges[band] ?? 0)) * length) / size;
      return NOISE_SD_DB / Math.sqrt(Math.max(1, bins / BINS_AS_ONE));
    });
    this.past = new Float64Array(this.powers.length * OLDEST).fill(floor);
  }

  /** For the window around `x[middle]`, which is a hop on from the last. */
  next(x: Float32Array, middle: number): Rise {
    this.measure(x, middle - this.reach);
    const { powers, past, chanceDb } = this;
    const oldest = this.count++ % OLDEST;
    let [plain, weighted, weights, added] = [0, 0, 0, 0];
    for (let band = 0; band < powers.length; band++) {
      const power = powers[band] ?? 0;
      const ring = band * OLDEST;
      let before = 0;
      for (let i = 0; i <= OLDEST - NEWEST; i++) before = Math.max(before, past[ring + ((oldest + i) % OLDEST)] ?? 0);
      const spilt =
        SPILL * Math.max(powers[Math.max(0, band - 1)] ?? 0, powers[Math.min(powers.length - 1, band + 1)] ?? 0);
      past[ring + oldest] = Math.max(power, spilt);
      weights += Math.sqrt(power);
      if (power <= before) continue;
      const db = Math.max(0, 10 * Math.log10(power / before) - (chanceDb[band] ?? 0));
      plain += db;
      weighted += db * Math.sqrt(power);
      added += power - before;
    }
    const broadDb = plain / ALL_BANDS;
    return { broadDb, db: (1 - BY_LOUDNESS) * broadDb + (BY_LOUDNESS * weighted) / weights, power: added };
  }

  private measure(x: Float32Array, from: number): void {
    const { window, padded, spectrum, edges, powers } = this;
    for (let i = 0; i < window.length; i++) padded[i] = (window[i] ?? 0) * (x[from + i] ?? 0);
    this.fft.realTransform(spectrum, padded);
    for (let band = 0; band < powers.length; band++) {
      let power = this.floor;
      for (let i = 2 * (edges[band] ?? 0), end = 2 * (edges[band + 1] ?? 0); i < end; i++) {
        const part = spectrum[i] ?? 0;
        power += part * part;
      }
      powers[band] = power;
    }
  }
}
