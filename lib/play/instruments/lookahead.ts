import type { NoteMessage } from "../../midi/message";
import type { HeldNote } from "./held-keys";
import type { NotePlan, PlannerOptions, StringState, StringPlanner } from "./string-planner";
import { fretFor, type StringProfile } from "../../profiles/string-profile";
import { StringSearch } from "./string-search";

/** A note as it was written. */
export interface Written extends HeldNote {
  readonly message: NoteMessage;
  /** Infinity until the note-off has come. */
  endMs: number;
}

/** A note as it is to be played. */
export interface Pitched {
  readonly written: Written;
  /** The note with its bend. */
  readonly pitch: number;
  /** That, folded into the instrument's range. */
  readonly inRange: number;
}

/** Any later, and a note is heard as a wrong one rather than a loose one. */
const LOOSEST_MS = 50;

/** Places each note with the ones after it in view. */
export class Lookahead {
  private readonly search: StringSearch;
  /** The note that each string last played, by the string's number. */
  private readonly playing = new Map<number, Written>();

  constructor(
    private readonly profile: StringProfile,
    private readonly planner: StringPlanner,
    private readonly options: PlannerOptions,
  ) {
    this.search = new StringSearch(profile, options.rescue ?? false);
  }

  /** Nothing written after `horizonMs` has a say, so a plan does not depend on how early the notes arrived. */
  decide(first: Pitched, following: readonly Pitched[], horizonMs: number): NotePlan {
    const { written } = first;
    const { latencyMs } = this.planner;
    const endOf = ({ startMs, endMs }: Written): number =>
      Math.max(endMs, startMs + (this.options.shortestNoteMs ?? 0));
    const dampOf = (note?: Written): number => Math.min(note ? endOf(note) : Infinity, horizonMs) + latencyMs;
    const stringStates = this.planner.stringStates.map((stringState) =>
      stringState.dampMs === Infinity
        ? { ...stringState, dampMs: dampOf(this.playing.get(stringState.number)) }
        : stringState,
    );
    const [step, ...later] = this.search.best(
      stringStates,
      [first, ...following].map((note) => ({
        note: note.inRange,
        pluckMs: note.written.startMs + latencyMs,
        dampMs: dampOf(note.written),
      })),
    );
    if (step) return this.play(first, step);

    const tries = this.lateTries(first, stringStates);
    const loose = tries.find((one) => this.isHarmless(one, written.startMs + latencyMs, later, horizonMs + latencyMs));
    if (loose) return this.play(first, loose);
    written.sounding = false;
    this.planner.leaveOut(written.message, written.startMs);
    const string = tries[0]?.number ?? 0;
    return { outcome: "dropped", reason: "unreachable", note: first.inRange, string, commands: [] };
  }

  private play({ written: note, pitch }: Pitched, { number, spec, fret }: StringState): NotePlan {
    const previous = this.playing.get(number);
    if (previous) previous.sounding = false;
    this.playing.set(number, note);
    return this.planner.noteOn(note.message, note.startMs, { note: spec.openNote + fret, string: number }, pitch);
  }

  /** The note on each string that has it, as soon as that string can get there. The soonest is first. */
  private lateTries({ inRange, written }: Pitched, stringStates: readonly StringState[]): StringState[] {
    const dueMs = written.startMs + this.planner.latencyMs;
    return stringStates
      .flatMap((from) => {
        const fret = fretFor(this.profile, from.spec, inRange);
        return fret === undefined ? [] : { ...from, fret, pluckMs: dueMs + this.search.lateMs(from, fret, dueMs) };
      })
      .sort((a, b) => a.pluckMs - b.pluckMs);
  }

  /** Whether a late note leaves its string in time for the next one, be that planned or still out of sight. */
  private isHarmless(late: StringState, dueMs: number, later: (StringState | undefined)[], horizonMs: number): boolean {
    if (late.pluckMs - dueMs > Math.min(LOOSEST_MS, this.options.latestMs ?? Infinity)) return false;
    const next = later.find((step) => step?.number === late.number);
    if (next) return this.search.lateMs(late, next.fret, next.pluckMs) === 0;
    return late.pluckMs + this.search.recoveryMs <= horizonMs;
  }
}
