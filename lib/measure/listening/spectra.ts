/** One input's sound over a stretch of the take, as the rises that tell one note from another. */
import { type BandRise, bandRise, bandsUpTo } from "./bands";
import { pitchHz } from "./notes";
import type { Octaves } from "./octaves";
import { partialRise, partialsOf } from "./partials";

/** What begins at each frame from `first` on: a row for each partial or band. */
export interface Rises {
  first: number;
  hz: number[];
  rows: Float32Array[];
}

export class Spectra {
  private bands?: BandRise[];

  constructor(readonly octaves: Octaves) {}

  /** A note above what the recording holds is heard by its strike alone. */
  holdsPitchOf(note: number): boolean {
    return pitchHz(note) <= this.octaves.topHz;
  }

  /** The RMS of the quieter moments in an octave band. */
  floorOf(band: number): number {
    return this.bands?.[band]?.floor ?? 0;
  }

  /** With no `note`, the rows are octave bands. */
  rises(note: number | undefined, fromMs: number, toMs: number): Rises {
    const { octaves } = this;
    const first = Math.max(0, octaves.frameAt(fromMs));
    const count = Math.max(0, Math.min(octaves.frames, octaves.frameAt(toMs)) - first);
    if (note === undefined) {
      const hz = bandsUpTo(octaves.topHz);
      this.bands ??= hz.map((centreHz) => bandRise(octaves, centreHz));
      return { first, hz, rows: this.bands.map(({ rises }) => rises.subarray(first, first + count)) };
    }
    const hz = partialsOf(pitchHz(note), octaves.topHz);
    return { first, hz, rows: hz.map((partialHz) => partialRise(octaves, partialHz, pitchHz(note), first, count)) };
  }
}

/**
 * The rows as one curve: a weighted mean of square roots, squared, so that a sound must show in many rows to count.
 * With `usual`, each row is a share of that, and nothing gains by being far louder.
 */
export function blend(rows: Float32Array[], weights: number[], usual?: number[]): Float32Array {
  const curve = new Float32Array(rows[0]?.length ?? 0);
  const most = usual ? 3 : Infinity;
  rows.forEach((row, index) => {
    const [weight = 0, scale] = [weights[index], 1 / (usual?.[index] ?? 1)];
    if (weight === 0) return;
    for (let i = 0; i < curve.length; i++) {
      const share = (row[i] ?? 0) * scale;
      curve[i] = (curve[i] ?? 0) + weight * Math.sqrt(share / (1 + share / most));
    }
  });
  for (let i = 0; i < curve.length; i++) curve[i] = (curve[i] ?? 0) ** 2;
  return curve;
}

/** The frames that are higher than all within `apart` frames, the highest first. */
export function peaksOf(curve: Float32Array, apart: number): number[] {
  const peaks: number[] = [];
  for (let i = 1; i + 1 < curve.length; i++) {
    const value = curve[i] ?? 0;
    let isTop = value > (curve[i - 1] ?? 0);
    for (let j = Math.max(0, i - apart); isTop && j <= i + apart && j < curve.length; j++)
      isTop = (curve[j] ?? 0) <= value;
    if (isTop) peaks.push(i);
  }
  return peaks.sort((a, b) => (curve[b] ?? 0) - (curve[a] ?? 0));
}

/** The rows as shares of the usual, in a geometric mean, which is low unless all of them rise. */
export function agreement(rows: Float32Array[], weights: number[], usual: number[]): Float32Array {
  const [floor, most] = [0.03, 2];
  const curve = new Float32Array(rows[0]?.length ?? 0);
  rows.forEach((row, index) => {
    const [weight = 0, scale] = [weights[index], 1 / ((usual[index] ?? 0) + 1e-9)];
    for (let i = 0; i < curve.length; i++) {
      const share = (row[i] ?? 0) * scale;
      curve[i] = (curve[i] ?? 0) + weight * Math.log(floor + share / Math.sqrt(1 + (share / most) ** 2));
    }
  });
  for (let i = 0; i < curve.length; i++) curve[i] = Math.max(0, Math.exp(curve[i] ?? 0) - floor);
  return curve;
}
