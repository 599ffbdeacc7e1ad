/** Times the strikes of one kind of sound by each other. */
import { groupBy } from "../../base/lists";
import { clamp, extent, median, sum } from "../../base/numbers";
import { GRID_MS, likeliest, LONGEST_SWELL_MS, NEAR_MS, oddsOf, type Onset, stepAt } from "./onset";
import { layOn, templateFor } from "./template";
import { PEAK_WITHIN_MS, thresholdIn } from "./threshold";

const LONGEST_STRIKE_SWELL_MS = 5;
const MOST_SHIFT_MS = 30;
/** No one strike counts against a shift by more than this, in log odds. */
const VETO = 5;
const RIVAL_MS = 8;
/** Cymbals and shakers never repeat a waveform. If this many strikes show that, the rest are not compared. */
const [TRIED, UNLIKE] = [8, 0.2];

export interface Consensus {
  swellMs: number;
  /** In log odds a strike: by how much the agreed start beats any other. */
  margin: number;
}

/** The median, with each strike counted by its clarity. */
function swellOf(onsets: Onset[]): number {
  const swellMs = ({ roughMs, ms }: Onset): number => roughMs - ms;
  let left = sum(onsets.map(({ clarity }) => clarity)) / 2;
  const middle = onsets.toSorted((a, b) => swellMs(a) - swellMs(b)).find(({ clarity }) => (left -= clarity) <= 0);
  return middle ? clamp(swellMs(middle), 0, middle.pitchHz ? LONGEST_SWELL_MS : LONGEST_STRIKE_SWELL_MS) : 0;
}

/** Strikes that lie well on each other may all be a cycle off. Their own odds, added up, say by how much. */
function recentre(onsets: Onset[]): number {
  const middle = MOST_SHIFT_MS / GRID_MS;
  const votes = new Float32Array(2 * middle + 1);
  for (const onset of onsets) {
    const [[, most], first] = [extent(onset.odds), stepAt(onset, onset.ms) - middle];
    for (let i = 0; i < votes.length; i++)
      votes[i] = (votes[i] ?? 0) + onset.clarity * Math.max(-VETO, (onset.odds[first + i] ?? -Infinity) - most);
  }
  const [, most] = extent(votes);
  const best = votes.indexOf(most);
  for (const onset of onsets) onset.ms += (best - middle) * GRID_MS;
  const [, rival] = extent(votes.filter((_, i) => Math.abs(i - best) * GRID_MS > RIVAL_MS));
  return (most - rival) / sum(onsets.map(({ clarity }) => clarity));
}

/** The clearest strike goes first, and each is laid on those before it. `known` are from earlier in the take. */
export function settle(onsets: Onset[], known: Onset[]): Consensus {
  const inOrder = onsets.toSorted((a, b) => b.clarity - a.clarity);
  const all = [...known, ...inOrder];
  const allowForSwell = (): number => {
    const swellMs = swellOf(all);
    for (const onset of onsets) onset.odds = oddsOf(onset, swellMs);
    return swellMs;
  };
  allowForSwell();
  let isRepeatable = true;
  for (const [index, onset] of inOrder.entries()) {
    Object.assign(onset, likeliest(onset, onset.odds));
    if (index === TRIED && !onset.pitchHz)
      isRepeatable = median(inOrder.slice(0, TRIED).map(({ likeness = 0 }) => likeness)) > UNLIKE;
    if (isRepeatable) layOn(onset, all.slice(0, known.length + index));
  }
  const swellMs = allowForSwell();
  const margin = recentre(all);
  for (const onset of inOrder) {
    if (isRepeatable) layOn(onset, all);
    else Object.assign(onset, likeliest(onset, onset.odds));
  }
  return { swellMs, margin };
}

/** From where a strike was laid to where it plainly began, if it did. */
const plainLead = ({ plainMs = NaN, ms }: Onset): number[] => (Math.abs(plainMs - ms) < NEAR_MS ? [plainMs - ms] : []);

/** Each onset by the definition: read off the strike itself, or else off others of its note, or else off their mean. */
export function definedTimes(onsets: Onset[], known: Onset[]): Map<Onset, number> {
  const all = [...known, ...onsets];
  const times = new Map<Onset, number>();
  for (const [note, same] of groupBy(onsets, (onset) => onset.note)) {
    const leads = all.filter((onset) => onset.note === note).flatMap(plainLead);
    const mean = leads.length === 0 && same[0] ? templateFor(same[0], all, PEAK_WITHIN_MS) : undefined;
    const leadMs = mean ? (thresholdIn(mean, 0).ms ?? median(all.flatMap(plainLead))) : median(leads);
    for (const onset of same) times.set(onset, onset.ms + (plainLead(onset)[0] ?? (leadMs || 0)));
  }
  return times;
}
