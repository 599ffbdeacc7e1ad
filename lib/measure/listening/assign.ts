/** Decides which sound is which note, learning each note's timbre on the way. */
import { groupBy } from "../../base/lists";
import { firstAtLeast, median, robustSd, sum } from "../../base/numbers";
import type { Instrument } from "./instrument";
import { REASONS } from "./notes";
import { EARLIEST_MS } from "./onset";
import { type Candidate, candidatesIn, isAlone, rowsSharedWith, type Slot, timeOf, weigh } from "./slot";

/** Notes closer than this are heard through each other. */
const NEIGHBOUR_MS = 70;
/** One sound is not two notes, unless they are written together. */
const [ONE_SOUND_MS, TOGETHER_MS] = [20, 40];
const LEAST_SCATTER_MS = 8;
/** In the natural log of level. */
const DRAW = 0.1;
/** A first reading this much softer than the instrument's usual teaches nothing. */
const SOFTEST_LEARNT = 0.1;

function findNeighbours(slots: Slot[]): void {
  const inOrder = slots.toSorted((a, b) => timeOf(a) - timeOf(b));
  const times = inOrder.map(timeOf);
  for (const slot of slots) {
    const [from, to] = [-NEIGHBOUR_MS, NEIGHBOUR_MS].map((ms) => firstAtLeast(times, timeOf(slot) + ms));
    slot.neighbours = inOrder.slice(from, to).filter((other) => other !== slot);
  }
}

/** The score only chooses among sounds, and moves none. Its pull fades, so that a loud late note beats a faint prompt one. */
function meritOf({ dueMs, instrument, neighbours, isPitched }: Slot, { ms, level }: Candidate): number {
  const isExplained = neighbours.some(
    (other) => other.instrument !== instrument && other.pick && Math.abs(timeOf(other) + 2 - ms) < 9,
  );
  const scaleMs = 2 * Math.min(60, Math.max(LEAST_SCATTER_MS, instrument.scatterMs));
  return Math.log(level) - (isExplained && !isPitched ? 0.4 : 0) - 0.4 * Math.log1p(((ms - dueMs) / scaleMs) ** 2);
}

function isTaken(slot: Slot, { ms }: Candidate, all: Slot[]): boolean {
  const isStray = Math.abs(ms - slot.dueMs) > Math.max(60, 6 * slot.instrument.scatterMs);
  return all.some(
    (other) =>
      other.pick &&
      Math.abs(other.pick.ms - ms) < ONE_SOUND_MS &&
      (other.instrument === slot.instrument
        ? Math.abs(other.expected.atMs - slot.expected.atMs) > TOGETHER_MS
        : isStray && Math.abs(other.dueMs - slot.dueMs) > TOGETHER_MS),
  );
}

function choose(slots: Slot[], all: Slot[]): void {
  const offers = slots.flatMap((slot) => {
    weigh(slot);
    return candidatesIn(slot).map((candidate) => ({ slot, candidate, merit: meritOf(slot, candidate) }));
  });
  for (const slot of slots) [slot.pick, slot.reason] = [undefined, undefined];
  const merits = new Map<Slot, number>();
  const rivals = offers
    .sort((a, b) => b.merit - a.merit)
    .filter(({ slot, candidate, merit }) => {
      if (slot.pick) return merit > (merits.get(slot) ?? 0) - DRAW;
      if (isTaken(slot, candidate, all)) return false;
      slot.pick = candidate;
      merits.set(slot, merit);
      return false;
    });
  for (const { slot, candidate } of rivals)
    if (Math.abs(candidate.ms - timeOf(slot)) > EARLIEST_MS && !isTaken(slot, candidate, all))
      slot.reason = REASONS.ambiguous;
}

/** Moves each due time to where the instrument's notes were found. */
function follow(instrument: Instrument, slots: Slot[]): void {
  const errorsMs = slots.flatMap(({ pick, dueMs }) => (pick ? pick.ms - dueMs : []));
  if (errorsMs.length < 3) return;
  const shiftMs = median(errorsMs);
  instrument.scatterMs = robustSd(errorsMs);
  for (const slot of slots) slot.dueMs += shiftMs;
}

function learn({ timbres }: Instrument, slots: Slot[]): void {
  const loudness = ({ spectrum }: Candidate): number => Math.hypot(...spectrum);
  const softest = SOFTEST_LEARNT * median(slots.flatMap(({ pick }) => (pick ? loudness(pick) : [])));
  for (const slot of slots) {
    const { pick, expected } = slot;
    if (pick && loudness(pick) >= softest)
      timbres.learn(expected.note, { spectrum: pick.spectrum, velocity: expected.velocity }, isAlone(slot));
    else if (isAlone(slot)) timbres.missed(expected.note);
  }
}

function recall({ timbres }: Instrument, slots: Slot[]): void {
  for (const [note, same] of groupBy(slots, ({ expected }) => expected.note)) {
    const usual = timbres.usual(note);
    for (const slot of same) slot.usual = usual;
  }
}

/** Whether another instrument covers nearly every partial by which this note could be known. */
function isDoubled(slot: Slot): boolean {
  const power = slot.usual?.spectrum.map((amplitude) => amplitude ** 2) ?? [];
  return slot.neighbours.some(
    (other) =>
      slot.isPitched &&
      other.spectra === slot.spectra &&
      other.instrument !== slot.instrument &&
      other.expected.note === slot.expected.note &&
      sum(rowsSharedWith(slot, other).map((isShared, row) => (isShared ? (power[row] ?? 0) : 0))) > 0.5 * sum(power),
  );
}

/** Gives each of `slots` its `pick`, or a `reason`. It chooses twice: by what is known, and by what that choice taught. */
export function assign(slots: Slot[], all: Slot[]): void {
  const instruments = groupBy(slots, ({ instrument }) => instrument);
  for (const [instrument, own] of instruments) {
    recall(instrument, own);
    findNeighbours(all);
    choose(own, all);
    follow(instrument, own);
  }
  findNeighbours(all);
  for (const [instrument, own] of instruments) {
    learn(instrument, own);
    recall(instrument, own);
  }
  for (const own of instruments.values()) choose(own, all);
  findNeighbours(all);
  for (const slot of slots) {
    const isFalse = !slot.usual || (!isAlone(slot) && slot.instrument.timbres.isDead(slot.expected.note));
    if (isFalse) slot.usual = undefined;
    if (!slot.pick || isFalse) [slot.pick, slot.reason] = [undefined, REASONS.silent];
    else if (isDoubled(slot)) slot.reason = REASONS.doubled;
  }
}
