/** One note's onset, as a spread of likely times. */
import { extent } from "../../base/numbers";
import type { Excerpt } from "./octaves";

export const GRID_MS = 0.5;
/** How far the onset may lie before and after the rough time. A slow note swells for tens of ms. */
export const [EARLIEST_MS, LATEST_MS] = [48, 24];
export const STEPS = (EARLIEST_MS + LATEST_MS) / GRID_MS;
/** The rise is kept this much further, for the notes that swell. */
export const LONGEST_SWELL_MS = 25;
const RISE_LEADS_MS = 6;
export const RISE_STEPS = STEPS + (LONGEST_SWELL_MS + RISE_LEADS_MS) / GRID_MS;
/** Times this close count as the same answer. */
export const NEAR_MS = 5;
/** A strike has no swell to speak of, so it starts this near its rough time. */
const [STRIKE_EARLIEST_MS, STRIKE_LATEST_MS] = [19, 16];

/** What one strike shows by itself. Its curves are natural logs of odds, on the grid from `EARLIEST_MS` before `roughMs`. */
export interface Attack {
  note: number;
  /** Undefined for a sound with no pitch. */
  pitchHz?: number;
  /** Where its partials or bands rise most steeply. */
  roughMs: number;
  /** That some sound starts there, by the waveform. */
  start: Float32Array;
  /** That this note's own sound is rising there. */
  rise: Float32Array;
  sound: Excerpt;
}

export interface Estimate {
  ms: number;
  /** The chance that the onset is within `NEAR_MS` of it. */
  certainty: number;
}

export interface Onset extends Attack, Estimate {
  odds: Float32Array;
  /** Its time by the definition, if it stands alone on a quiet background. */
  plainMs?: number;
  /** How well it serves as a model of its kind. */
  clarity: number;
  /** Its correlation with the other strikes, once it has been laid on them. */
  likeness?: number;
  peak: number;
  background: number;
}

export const timeOfStep = ({ roughMs }: Attack, step: number): number => roughMs - EARLIEST_MS + step * GRID_MS;

export const stepAt = ({ roughMs }: Attack, ms: number): number => Math.round((ms - roughMs + EARLIEST_MS) / GRID_MS);

/** `swellMs` is how long the instrument's notes take from their onset to their steepest rise. */
export function oddsOf(attack: Attack, swellMs: number): Float32Array {
  const { start, rise, pitchHz, roughMs } = attack;
  const soon = Math.round((0.5 * swellMs) / GRID_MS);
  const later = Math.round((0.8 * swellMs + RISE_LEADS_MS) / GRID_MS);
  return start.map((own, step) => {
    const rising = 2 * (rise[step + soon] ?? 0) + 1.5 * (rise[step + later] ?? 0);
    if (pitchHz) return own + rising;
    const afterMs = timeOfStep(attack, step) - roughMs;
    return own + 0.7 * rising - (afterMs < -STRIKE_EARLIEST_MS || afterMs > STRIKE_LATEST_MS ? 6 : 0);
  });
}

export function likeliest(attack: Attack, odds: Float32Array): Estimate {
  const [, most] = extent(odds);
  const best = odds.indexOf(most);
  let [near, all] = [0, 0];
  for (let step = 0; step < odds.length; step++) {
    const chance = Math.exp((odds[step] ?? 0) - most);
    all += chance;
    if (Math.abs(step - best) * GRID_MS <= NEAR_MS) near += chance;
  }
  return { ms: timeOfStep(attack, best), certainty: near / all };
}
