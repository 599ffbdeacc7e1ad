/** Finds where in a stretch of the take an instrument's notes lie, by trying every lag. */
import { mean, quantile, sum, upTo } from "../../base/numbers";
import { type ExpectedNote, pitchHz } from "./notes";
import { endMs } from "./octaves";
import { partialRise } from "./partials";
import { blend, type Spectra } from "./spectra";

export const STEP_MS = 10;
/** Harmonics 1 to 5 lie about this many semitones up, so that notes can share their rows. */
const HARMONICS = [0, 12, 19, 24, 28];
/** In steps: how far a steady robot's notes scatter, and an uncompensated one's. */
const [NEAR, FAR] = [1, 8];
const FAR_WEIGHT = 0.6;

/** How like an onset of one sound each step is. Chance gives 0 on average. */
interface Salience {
  values: Float32Array;
  variance: number;
}

export interface Alignment {
  /** A note is heard at about `atMs + lagMs + stretch * moveMs`. */
  lagMs: number;
  stretch: number;
}

export interface ScoredAlignment extends Alignment {
  score: number;
}

export const dueMs = ({ atMs, moveMs = 0 }: ExpectedNote, { lagMs, stretch }: Alignment): number =>
  atMs + lagMs + stretch * moveMs;

function widened(values: Float32Array, reach: number): Float32Array {
  const wide = new Float32Array(values.length);
  for (let index = 0; index < wide.length; index++) {
    let most = 0;
    for (let i = Math.max(0, index - reach); i <= index + reach && i < values.length; i++)
      most = Math.max(most, values[i] ?? 0);
    wide[index] = most;
  }
  return wide;
}

function curvesOf(spectra: Spectra, notes: number[], isPitched: boolean): Map<number, Float32Array> {
  const { octaves } = spectra;
  const steps = Math.ceil((octaves.frames * octaves.frameMs) / STEP_MS);
  const coarse = (row: Float32Array): Float32Array => {
    const values = new Float32Array(steps);
    for (let frame = 0; frame < row.length; frame++) {
      const step = Math.min(steps - 1, Math.round((frame * octaves.frameMs) / STEP_MS));
      values[step] = Math.max(values[step] ?? 0, row[frame] ?? 0);
    }
    return values;
  };
  let strikes: Float32Array | undefined;
  const anyStrike = (): Float32Array => {
    const { rows } = spectra.rises(undefined, octaves.whole.startMs, endMs(octaves.whole));
    const weights = rows.map(() => 1 / rows.length);
    return coarse(blend(rows, weights));
  };
  const rows = new Map<number, Float32Array>();
  const rowOf = (note: number): Float32Array => {
    const row = rows.get(note) ?? coarse(partialRise(octaves, pitchHz(note), pitchHz(note), 0, octaves.frames));
    rows.set(note, row);
    return row;
  };
  return new Map(
    notes.map((note) => {
      if (!isPitched || !spectra.holdsPitchOf(note)) return [note, (strikes ??= anyStrike())];
      const held = HARMONICS.filter((up) => up === 0 || (spectra.holdsPitchOf(note + up) && note + up < 108));
      const weights = held.map((_, index) => 1 / Math.sqrt(index + 1));
      return [
        note,
        blend(
          held.map((up) => rowOf(note + up)),
          weights.map((weight) => weight / sum(weights)),
        ),
      ];
    }),
  );
}

function salienceOf(curve: Float32Array, loud: number): Salience {
  const scaled = curve.map((value) => Math.min(1, value / loud));
  const [near, far] = [widened(scaled, NEAR), widened(scaled, FAR)];
  const both = near.map((value, index) => value + FAR_WEIGHT * (far[index] ?? 0));
  const chance = mean(both);
  const values = both.map((value) => value - chance);
  return { values, variance: mean(values.map((value) => value * value)) };
}

/** How well one instrument's notes fit a stretch of the take at each lag. */
export class LagScores {
  /** For each step of lag from `leastMs`: the best score of any stretch, and that stretch. */
  readonly scores: Float32Array;
  private readonly stretches: Float32Array;
  private readonly saliences = new Map<number, Salience>();

  constructor(
    private readonly spectra: Spectra,
    private readonly notes: ExpectedNote[],
    isPitched: boolean,
    readonly leastMs: number,
    mostMs: number,
  ) {
    const curves = curvesOf(spectra, [...new Set(notes.map(({ note }) => note))], isPitched);
    const distinct = [...new Set(curves.values())];
    const highest = distinct.reduce((most, curve) => most.map((value, i) => Math.max(value, curve[i] ?? 0)));
    // Half the level of the louder onsets, so that soft notes count nearly as much, and a lone bang no more.
    const loud = quantile(widened(highest, FAR), 1 - Math.min(0.1, (4 * notes.length) / highest.length)) / 2 + 1e-9;
    const made = new Map(distinct.map((curve) => [curve, salienceOf(curve, loud)]));
    for (const [note, curve] of curves) this.saliences.set(note, made.get(curve) ?? salienceOf(curve, loud));

    const count = Math.max(1, Math.ceil((mostMs - leastMs) / STEP_MS));
    this.scores = new Float32Array(count).fill(-Infinity);
    this.stretches = new Float32Array(count);
    const hasMoves = notes.some(({ moveMs = 0 }) => moveMs > 0);
    for (const stretch of hasMoves ? upTo(81).map((step) => step / 20 - 1) : [0]) {
      this.scoresWith(stretch, count).forEach((score, step) => {
        if (score <= (this.scores[step] ?? 0)) return;
        this.scores[step] = score;
        this.stretches[step] = stretch;
      });
    }
  }

  /** The step with the best score between two lags. */
  best(fromMs = -Infinity, toMs = Infinity): ScoredAlignment {
    const first = Math.max(0, Math.ceil((fromMs - this.leastMs) / STEP_MS));
    const last = Math.min(this.scores.length - 1, (toMs - this.leastMs) / STEP_MS);
    let best = first;
    for (let step = first; step <= last; step++) if ((this.scores[step] ?? 0) > (this.scores[best] ?? 0)) best = step;
    const score = first <= last ? (this.scores[best] ?? 0) : 0;
    return { lagMs: this.leastMs + best * STEP_MS, stretch: this.stretches[best] ?? 0, score };
  }

  /** By how many standard deviations a fit beats chance, and its mean score a note, of which 1.6 is the most. */
  strengthOf(alignment: ScoredAlignment): { sigmas: number; perNote: number } {
    const { whole } = this.spectra.octaves;
    const inside = this.notes.filter((note) => {
      const ms = dueMs(note, alignment);
      return ms >= whole.startMs && ms < endMs(whole);
    });
    const variance = sum(inside.map(({ note }) => this.saliences.get(note)?.variance ?? 0));
    return { sigmas: alignment.score / Math.sqrt(variance + 1e-9), perNote: alignment.score / (inside.length || 1) };
  }

  /** The best between two lags that is further than `clearMs` from each of `others`. */
  bestApartFrom(others: Alignment[], clearMs: number, fromMs: number, toMs: number): ScoredAlignment {
    const lagsMs = others.map(({ lagMs }) => lagMs).sort((a, b) => a - b);
    return [...lagsMs, Infinity]
      .map((lagMs, i) =>
        this.best(Math.max(fromMs, (lagsMs[i - 1] ?? -Infinity) + clearMs), Math.min(toMs, lagMs - clearMs)),
      )
      .reduce((best, one) => (one.score > best.score ? one : best));
  }

  /** Each score becomes the best within `ms` of it. */
  loosened(ms: number): Float32Array {
    return widened(this.scores, Math.round(ms / STEP_MS));
  }

  private scoresWith(stretch: number, count: number): Float32Array {
    const scores = new Float32Array(count);
    const { startMs } = this.spectra.octaves.whole;
    for (const note of this.notes) {
      const values = this.saliences.get(note.note)?.values ?? new Float32Array();
      const shift = Math.round((dueMs(note, { lagMs: this.leastMs, stretch }) - startMs) / STEP_MS);
      const last = Math.min(count, values.length - shift);
      for (let step = Math.max(0, -shift); step < last; step++)
        scores[step] = (scores[step] ?? 0) + (values[step + shift] ?? 0);
    }
    return scores;
  }
}
