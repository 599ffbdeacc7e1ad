/**
 * A beam search for the strings of the next few notes. The best plan has the fewest unreachable notes, then the fewest
 * moved by an octave, then the least sounding time cut, then the least travel. All times are when things sound.
 */
import { ON_TIME_MS, type StringState } from "./string-planner";
import { fretFor, longestPanMs, panTable, type StringProfile, travelOf } from "../../profiles/string-profile";

export interface Wanted {
  readonly note: number;
  readonly pluckMs: number;
  readonly dampMs: number;
}

interface Path {
  readonly before: Path | undefined;
  /** The strings as they were before `step`. Most paths are discarded, so only the kept ones get a copy with it. */
  stringStates: readonly StringState[];
  /** Where this path's last note is played, unless it is left out. */
  readonly step: StringState | undefined;
  readonly unreachable: number;
  readonly moved: number;
  readonly cutMs: number;
  readonly travel: number;
}

/** Plans kept after each note. On real bass lines, a wider beam reaches no more notes. */
const WIDTH = 24;

const bestFirst = (a: Path, b: Path): number =>
  a.unreachable - b.unreachable || a.moved - b.moved || a.cutMs - b.cutMs || a.travel - b.travel;

/** Costs are whole numbers, so that rounding in the clock's large values cannot decide between equal plans. */
const wholeMs = (ms: number): number => Math.max(0, Math.ceil(ms - 0.001));

export class StringSearch {
  private readonly pans;
  private readonly longestMs;

  constructor(
    private readonly profile: StringProfile,
    private readonly rescue: boolean,
  ) {
    this.pans = panTable(profile);
    this.longestMs = longestPanMs(profile);
  }

  /** For each note, the string as it plays it, or undefined if none can reach it in time. */
  best(stringStates: readonly StringState[], notes: readonly Wanted[]): (StringState | undefined)[] {
    let beam: Path[] = [
      { before: undefined, stringStates, step: undefined, unreachable: 0, moved: 0, cutMs: 0, travel: 0 },
    ];
    for (const [index, wanted] of notes.entries()) {
      const isInChord = (notes[index + 1]?.pluckMs ?? Infinity) - wanted.pluckMs < this.profile.shortestRingMs;
      const paths: Path[] = [];
      for (const path of beam) this.branch(path, wanted, isInChord, paths);
      beam = this.narrow(paths, wanted.pluckMs);
    }
    const steps = [];
    for (let path = beam[0]; path?.before; path = path.before) steps.push(path.step);
    return steps.reverse();
  }

  /** How late a string would be for a note at this fret. */
  lateMs(from: StringState, fret: number, pluckMs: number): number {
    const lateMs = from.pluckMs + this.profile.shortestRingMs + this.moveMs(from, fret) - pluckMs;
    return lateMs > ON_TIME_MS ? lateMs : 0;
  }

  /** How long after a pluck its string is sure to reach any note. */
  get recoveryMs(): number {
    return this.profile.shortestRingMs + this.longestMs;
  }

  private moveMs(from: StringState, fret: number): number {
    return this.pans[from.fret]?.[fret] ?? this.longestMs;
  }

  /**
   * Only a note that is unreachable as it is written may be moved or left out. A chord's notes have no order, so any
   * of them may be the one that moves.
   */
  private branch(path: Path, wanted: Wanted, isInChord: boolean, paths: Path[]): void {
    const count = paths.length;
    this.place(path, wanted, 0, paths);
    const isReached = paths.length > count;
    if (this.rescue && (!isReached || isInChord)) for (const shift of [12, -12]) this.place(path, wanted, shift, paths);
    if (isReached) return;
    const { stringStates, unreachable, moved, cutMs, travel } = path;
    paths.push({ before: path, stringStates, step: undefined, unreachable: unreachable + 1, moved, cutMs, travel });
  }

  private place(path: Path, { note, pluckMs, dampMs }: Wanted, shift: number, paths: Path[]): void {
    for (const from of path.stringStates) {
      const fret = fretFor(this.profile, from.spec, note + shift);
      if (fret === undefined || this.lateMs(from, fret, pluckMs) > 0) continue;
      const moveMs = this.moveMs(from, fret);
      paths.push({
        before: path,
        stringStates: path.stringStates,
        step: { number: from.number, spec: from.spec, fret, pluckMs, dampMs },
        unreachable: path.unreachable,
        moved: path.moved + (shift === 0 ? 0 : 1),
        cutMs: path.cutMs + wholeMs(from.dampMs - (pluckMs - moveMs)),
        travel: path.travel + wholeMs(moveMs || travelOf(this.profile, from.fret, fret)),
      });
    }
  }

  /** Keeps the best paths, and of those with the same future only one, so that the beam stays varied. */
  private narrow(paths: Path[], nowMs: number): Path[] {
    const kept: Path[] = [];
    const idleBeforeMs = nowMs - this.recoveryMs;
    const isAlike = (a: StringState, b: StringState | undefined): boolean =>
      a.fret === b?.fret &&
      ((a.pluckMs === b.pluckMs && a.dampMs === b.dampMs) || Math.max(a.dampMs, b.dampMs) < idleBeforeMs);
    for (const path of paths.sort(bestFirst)) {
      const { step } = path;
      const stringStates = path.stringStates.map((stringState) =>
        stringState.number === step?.number ? step : stringState,
      );
      if (
        kept.some((other) =>
          stringStates.every((stringState, index) => isAlike(stringState, other.stringStates[index])),
        )
      )
        continue;
      path.stringStates = stringStates;
      if (kept.push(path) === WIDTH) break;
    }
    return kept;
  }
}
