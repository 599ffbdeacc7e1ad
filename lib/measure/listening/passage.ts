/** Listens for the notes that are due in one stretch of the take. */
import { clamp, sum } from "../../base/numbers";
import { type Alignment, dueMs } from "./alignment";
import { assign } from "./assign";
import { isCrosstalk } from "./crosstalk";
import type { Instrument } from "./instrument";
import { type ExpectedNote, REASONS } from "./notes";
import { refine } from "./refine";
import type { Slot } from "./slot";
import type { Spectra } from "./spectra";

/** How far from its instrument's usual lateness a note is sought. A bass robot's longest move is about this. */
export const REACH_MS = 450;
/** Enough around a note to tell the noise. */
const LEAST_VIEW_MS = 120;
const TOGETHER_MS = 30;
/** In dense music, a sound that is further off than so many other notes is more likely to be one of theirs. */
const MOST_PASSED = 4;

/** One instrument's notes in a passage. */
export interface Share<Note extends ExpectedNote> {
  instrument: Instrument<Note>;
  alignment: Alignment;
  /** Among the instrument's waiting notes: the first, and the one after the last. */
  first: number;
  last: number;
}

function slotsOf<Note extends ExpectedNote>(share: Share<Note>, spectra: Spectra, reachMs: number): Slot<Note>[] {
  const { instrument, alignment, first, last } = share;
  const { notes } = instrument;
  return notes.slice(first, last).map((expected, index) => {
    const isPitched = instrument.isPitched && spectra.holdsPitchOf(expected.note);
    const ms = dueMs(expected, alignment);
    /** Half way to the next note that could pass for this one. */
    const edgeMs = (way: number): number => {
      for (let i = first + index + way, other = notes[i]; other; other = notes[(i += way)]) {
        const gapMs = way * (dueMs(other, alignment) - ms);
        if (gapMs > 2 * reachMs) break;
        if (gapMs > TOGETHER_MS && (!isPitched || other.note === expected.note)) return gapMs / 2;
      }
      return reachMs;
    };
    const [earlyMs, lateMs] = [edgeMs(-1), edgeMs(1)];
    const rises = spectra.rises(
      isPitched ? expected.note : undefined,
      ms - Math.max(LEAST_VIEW_MS, earlyMs),
      ms + Math.max(LEAST_VIEW_MS, lateMs),
    );
    const times = { dueMs: ms, fromMs: ms - earlyMs, toMs: ms + lateMs };
    return { expected, instrument, spectra, isPitched, ...times, rises, weights: [], neighbours: [] };
  });
}

/** Gives the slots of each share, each with its `heardMs` or its `reason`. */
export function hearPassage<Note extends ExpectedNote>(
  shares: Share<Note>[],
  spectraOf: (instrument: Instrument) => Spectra,
  reachMs: number,
): Map<Share<Note>, Slot<Note>[]> {
  const count = sum(shares.map(({ first, last }) => last - first));
  const slots = new Map(
    shares.map((share) => {
      const spectra = spectraOf(share.instrument);
      const gapMs = (spectra.octaves.frames * spectra.octaves.frameMs) / count;
      return [share, slotsOf(share, spectra, clamp(MOST_PASSED * gapMs, LEAST_VIEW_MS, reachMs))];
    }),
  );
  const all = [...slots.values()].flat();
  // A pitch says whose a sound is. Drums are then what the pitched notes leave unexplained.
  for (const isPitched of [true, false]) {
    const some = [...slots].filter(([{ instrument }]) => instrument.isPitched === isPitched);
    assign(
      some.flatMap(([, own]) => own),
      all,
    );
    for (const [{ instrument }, own] of some) refine(instrument, own);
  }
  for (const own of slots.values()) {
    if (!isCrosstalk(own)) continue;
    for (const slot of own) [slot.heardMs, slot.reason] = [undefined, REASONS.crosstalk];
  }
  return slots;
}
