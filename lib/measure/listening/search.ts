/** Finds where the song lies in a stretch of the take, and where each instrument lies against the rest. */
import { sum } from "../../base/numbers";
import { type Alignment, LagScores, STEP_MS } from "./alignment";
import type { Instrument } from "./instrument";
import { endMs } from "./octaves";
import type { Spectra } from "./spectra";

/** Instruments this close are taken to be playing together. */
const TOGETHER_MS = 120;
/** A song repeats itself, so a reading that is less likely beforehand must be this much better. */
const DECISIVE = 1.25;
const LEAST_SIGMAS = 3.5;
/** Any noise can pass for a drum, so more of a drum's notes must be there. */
const LEAST_PER_STRIKE = 0.3;
/** Of a take that begins in the middle of a song, so many notes are searched for each instrument. */
const MOST_NOTES = 4000;

export interface Fit extends Alignment {
  /** It is unlikely to be chance. */
  isClear: boolean;
}

export interface Search {
  /** The lag that the instruments share. */
  lagMs: number;
  fits: Map<Instrument, Fit>;
}

/** Near the others, unless the instrument is plainly elsewhere, as one with a long wait of its own is. */
function fitOf(scores: LagScores, isPitched: boolean, lagMs: number, apartMs: number): Fit {
  const near = scores.best(lagMs - TOGETHER_MS, lagMs + TOGETHER_MS);
  const far = scores.best(lagMs - apartMs, lagMs + apartMs);
  const isClear = (fit: typeof near): boolean => {
    const { sigmas, perNote } = scores.strengthOf(fit);
    return sigmas >= LEAST_SIGMAS && perNote >= (isPitched ? 0 : LEAST_PER_STRIKE);
  };
  const isFar = far.score > DECISIVE * near.score && isClear(far);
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
      scores: new LagScores(spectraOf(instrument), notes, instrument.isPitched, leastMs, mostMs),
    }));

  const lagMs = knownMs ?? leastMs + STEP_MS * commonStep(all, (whole.startMs - firstMs - leastMs) / STEP_MS);
  return {
    lagMs,
    fits: new Map(
      all.map(({ instrument, scores }) => [instrument, fitOf(scores, instrument.isPitched, lagMs, apartMs)]),
    ),
  };
}

/** From `wholeStep` on, the take holds the song's first note. */
function commonStep(all: { scores: LagScores }[], wholeStep: number): number {
  const loose = all.map(({ scores }) => scores.loosened(TOGETHER_MS / 2));
  let best = { step: 0, merit: -Infinity };
  for (let step = 0; step < (loose[0]?.length ?? 0); step++) {
    const score = sum(loose.map((values, index) => (values[step] ?? 0) + 0.1 * (all[index]?.scores.scores[step] ?? 0)));
    const merit = step >= wholeStep ? DECISIVE * score : score;
    if (merit > best.merit) best = { step, merit };
  }
  return best.step;
}
