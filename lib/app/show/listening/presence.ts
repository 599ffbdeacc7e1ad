/**
 * Tells whether one instrument's note is missing from the sound. Other sounds only add to a level, so they may hide that
 * a note is missing, but cannot make it seem so.
 */
import { extent, median, quantile, sum } from "../../../base/numbers";
import { entryOf } from "../../../midi/parts/notes";
import type { Levels } from "./note-levels";

const [KEPT_STRIKES, LEAST_STRIKES] = [12, 3];
/** A pitched note with too few strikes of its own is taken to sound like those this many semitones away. */
const KINDRED = 5;
/** A row is a note's own if it usually rises this much, and for a partial, has this share of the strongest. */
const [LEAST_RISE, LEAST_SHARE] = [1.4, 0.15];
/** A note is missing if this share of its rows has under this share of the level that its weaker strikes have. */
const [MISSING_SHARE, MISSING_LEVEL] = [0.4, 0.35];
/** A note that is timed this often in a row while it seems missing has only changed its sound. */
const DISPUTED = 12;
/** A note that has been missing teaches nothing until it has been there this often. */
const RECOVERED = 4;

export interface Strike extends Levels {
  velocity: number;
  /** The rows that another instrument's note may fill. */
  isShared: boolean[];
}

interface Known {
  strikes: Strike[];
  disputed: number;
  sinceMissing: number;
}

export class Presence {
  private readonly notes = new Map<number, Known>();

  constructor(private readonly isPitched: boolean) {}

  /** `isTimed` is whether the listener found a sound for it. It learns from those that are there. */
  isMissing(note: number, strike: Strike, isTimed: boolean): boolean {
    const known = entryOf(this.notes, note, () => ({ strikes: [], disputed: 0, sinceMissing: RECOVERED }));
    const isKnown = known.strikes.length >= LEAST_STRIKES;
    const isShort =
      isKnown || !isTimed ? this.fallsShort(strike, isKnown ? known.strikes : this.kinOf(note)) : undefined;
    // A pitch vouches for a note that was timed, but any noise can pass for a drum.
    const isMissing = isShort ?? (!rises(strike) && !(isTimed && (this.isPitched || isKnown)));
    known.disputed = isMissing && isTimed ? known.disputed + 1 : 0;
    known.sinceMissing = isMissing && (isKnown || isTimed) ? 0 : known.sinceMissing + 1;
    if (known.disputed >= DISPUTED) this.notes.delete(note);
    else if (isTimed && known.sinceMissing > RECOVERED) known.strikes = [...known.strikes, strike].slice(-KEPT_STRIKES);
    return isMissing;
  }

  private kinOf(note: number): Strike[] {
    if (!this.isPitched) return [];
    return [...this.notes].flatMap(([other, { strikes }]) => (Math.abs(other - note) <= KINDRED ? strikes : []));
  }

  /** Undefined if nothing is known to be the note's own. */
  private fallsShort({ after, velocity }: Strike, strikes: readonly Strike[]): boolean | undefined {
    const usual = after.map((_, row) => {
      const own = strikes.filter(({ isShared }) => isShared[row] === false);
      if (own.length < LEAST_STRIKES) return 0;
      if (median(own.map((one) => (one.after[row] ?? 0) / ((one.before[row] ?? 0) + 1e-9))) < LEAST_RISE) return 0;
      // MIDI's loudness goes with the square of velocity.
      const levels = own.map((one) => (one.after[row] ?? 0) * Math.min(1, velocity / one.velocity) ** 2);
      return quantile(levels, 0.25);
    });
    const least = this.isPitched ? LEAST_SHARE * extent(usual)[1] : 0;
    const isLow = usual.flatMap((level, row) =>
      level > least ? Number((after[row] ?? 0) < MISSING_LEVEL * level) : [],
    );
    return isLow.length > 0 ? sum(isLow) >= MISSING_SHARE * isLow.length : undefined;
  }
}

/** Whether anything begins there at all. */
function rises({ before, after }: Levels): boolean {
  return (
    Math.hypot(...after) > LEAST_RISE * Math.hypot(...before) ||
    after.some((level, row) => level > 4 * (before[row] ?? 0))
  );
}
