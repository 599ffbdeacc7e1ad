/** Finds where the song lies in a stretch of the take, and where each instrument lies against the rest. */
import { firstAtLeast, sum } from "../../base/numbers";
import { type Alignment, LagScores, type ScoredAlignment, STEP_MS } from "./alignment";
import type { Instrument } from "./instrument";
import type { ExpectedNote } from "./notes";
import { endMs } from "./octaves";
import type { Spectra } from "./spectra";

/** Instruments this close are taken to be playing together. */
const TOGETHER_MS = 120;
/** A song repeats itself, so a reading that is less likely beforehand must be this much better. */
const DECISIVE = 1.25;
const LEAST_BESIDE_BLEED = 0.5;
const SAME_MS = 20;
const LEAST_SIGMAS = 3.5;
/** Any noise can pass for a drum, so more of a drum's notes must be there. */
const LEAST_PER_STRIKE = 0.3;
/** Of a take that begins in the middle of a song, so many notes are searched for each instrument. */
const MOST_NOTES = 4000;

export interface Fit extends Alignment {
  /** It is unlikely to be chance. */
  isClear: boolean;
}

interface Sought {
  instrument: Instrument;
  notes: ExpectedNote[];
  scores: LagScores;
}

export interface Search {
  /** The lag that the instruments share. */
  lagMs: number;
  fits: Map<Instrument, Fit>;
}

interface Reading {
  notes: ExpectedNote[];
  lagMs: number;
}

/** The share of one reading's notes that fall on another's. */
function overlapOf(one: Reading, other: Reading): number {
  const times = other.notes.map(({ atMs }) => atMs + other.lagMs);
  const fallsOn = (ms: number): boolean => (times[firstAtLeast(times, ms - SAME_MS)] ?? Infinity) <= ms + SAME_MS;
  return one.notes.filter(({ atMs }) => fallsOn(atMs + one.lagMs)).length / one.notes.length;
}

/**
 * Near the others, unless the instrument is plainly elsewhere, as one with a long wait of its own is. A drum that
 * doubles a pitched part fits that part's bleed too, and is then at the other place that it fits, if there is one.
 */
function fitOf({ instrument, notes, scores }: Sought, lagMs: number, apartMs: number, pitched: Reading[]): Fit {
  const isClear = (fit: ScoredAlignment): boolean => {
    const { sigmas, perNote } = scores.strengthOf(fit);
    return sigmas >= LEAST_SIGMAS && perNote >= (instrument.isPitched ? 0 : LEAST_PER_STRIKE);
  };
  const bestApartFrom = (...others: Alignment[]): ScoredAlignment =>
    scores.bestApartFrom(others, TOGETHER_MS, lagMs - apartMs, lagMs + apartMs);
  /** Any rhythm fits itself somewhat a note later, so two readings are compared by how far each stands above a third. */
  const rivals = (fit: ScoredAlignment, other: ScoredAlignment, share: number): boolean => {
    const { score: third } = bestApartFrom(fit, other);
    const isRepeat = overlapOf({ notes, lagMs: fit.lagMs }, { notes, lagMs: other.lagMs }) > 0.6;
    return !isRepeat && fit.score > 1.1 * third && fit.score - third > share * (other.score - third);
  };
  const near = scores.best(lagMs - TOGETHER_MS, lagMs + TOGETHER_MS);
  const far = bestApartFrom(near);
  const isBleed = pitched.some((reading) => overlapOf({ notes, lagMs: near.lagMs }, reading) > 0.7);
  const isFar =
    isClear(far) && (far.score > DECISIVE * near.score || rivals(far, near, isBleed ? LEAST_BESIDE_BLEED : 1));
  const best = isFar ? far : near.score > 0 ? near : { ...near, lagMs };
  return { lagMs: best.lagMs, stretch: best.stretch, isClear: isClear(best) };
}

/** With `knownMs`, the song has been found, and only these instruments are sought. */
export function search(
  instruments: Instrument[],
  spectraOf: (instrument: Instrument) => Spectra,
  apartMs: number,
  knownMs?: number,
): Search {
  const [one] = instruments;
  if (!one) return { lagMs: knownMs ?? 0, fits: new Map() };
  const { whole } = spectraOf(one).octaves;
  const parts = instruments.map((instrument) => ({
    instrument,
    notes: instrument.notes
      .slice(0, MOST_NOTES)
      .filter(({ atMs }) => knownMs === undefined || atMs + knownMs - apartMs < endMs(whole)),
  }));
  const firstMs = Math.min(...parts.map(({ notes }) => notes[0]?.atMs ?? Infinity));
  const lastMs = Math.max(...parts.map(({ notes }) => notes.at(-1)?.atMs ?? -Infinity));
  const leastMs = knownMs === undefined ? whole.startMs - lastMs : knownMs - apartMs;
  const mostMs = knownMs === undefined ? endMs(whole) - firstMs : knownMs + apartMs;
  const all = parts
    .filter(({ notes }) => notes.length > 0)
    .map(({ instrument, notes }) => ({
      instrument,
      notes,
      scores: new LagScores(spectraOf(instrument), notes, instrument.isPitched, leastMs, mostMs),
    }));

  const lagMs = knownMs ?? leastMs + STEP_MS * commonStep(all, (whole.startMs - firstMs - leastMs) / STEP_MS);
  const fits = new Map<Instrument, Fit>();
  const pitched: Reading[] = [];
  for (const one of all.filter(({ instrument }) => instrument.isPitched)) {
    const fit = fitOf(one, lagMs, apartMs, []);
    fits.set(one.instrument, fit);
    if (fit.isClear) pitched.push({ notes: one.notes, lagMs: fit.lagMs });
  }
  for (const one of all) if (!one.instrument.isPitched) fits.set(one.instrument, fitOf(one, lagMs, apartMs, pitched));
  return { lagMs, fits };
}

/** From `wholeStep` on, the take holds the song's first note. */
function commonStep(all: Sought[], wholeStep: number): number {
  const loose = all.map(({ scores }) => scores.loosened(TOGETHER_MS / 2));
  let best = { step: 0, merit: -Infinity };
  for (let step = 0; step < (loose[0]?.length ?? 0); step++) {
    const score = sum(loose.map((values, index) => (values[step] ?? 0) + 0.1 * (all[index]?.scores.scores[step] ?? 0)));
    const merit = step >= wholeStep ? DECISIVE * score : score;
    if (merit > best.merit) best = { step, merit };
  }
  return best.step;
}
