import { groupBy } from "../../../base/lists";
import { entryOf } from "../../../midi/parts/notes";
import type { HeardNote } from "./protocol";

/** Of so many notes, so many must be missing, and so many of those plainly. Other sounds hide the rest. */
const [JUDGED, LEAST_MISSING, LEAST_SILENT] = [16, 9, 4];
/** It is back when so many notes hold no missing one, and so many heard ones. */
const [BACK_AFTER, LEAST_BACK] = [8, 5];

/** What fails as one: a string, from 0, or else a key or a drum, by its note. */
export const voiceOf = ({ string, note }: Pick<HeardNote, "string" | "note">): number => string ?? note;

export const isMissing = ({ outcome }: HeardNote): boolean => outcome === "silent" || outcome === "faint";

const withOutcome = (notes: readonly HeardNote[], wanted: HeardNote["outcome"]): HeardNote[] =>
  notes.filter(({ outcome }) => outcome === wanted);

/** The latest notes of an instrument, or of one voice. */
class Run {
  isSilent = false;
  latest: HeardNote[] = [];

  /** `isWhole` says whether the notes that are missing can stand for all. */
  add(note: HeardNote, isWhole: (latest: HeardNote[]) => boolean = () => true): void {
    const latest = (this.latest = [...this.latest, note].slice(-JUDGED));
    const last = latest.slice(-BACK_AFTER);
    if (!last.some(isMissing) && withOutcome(last, "heard").length >= LEAST_BACK) this.isSilent = false;
    else if (latest.filter(isMissing).length >= LEAST_MISSING && withOutcome(latest, "silent").length >= LEAST_SILENT)
      this.isSilent ||= isWhole(latest);
  }
}

/** One dead key that is struck again and again is not a dead instrument. */
function isAllVoices(latest: HeardNote[]): boolean {
  const silent = withOutcome(latest, "silent");
  const most = Math.max(...[...groupBy(silent, voiceOf).values()].map(({ length }) => length));
  return silent.length - most >= 2 && withOutcome(latest.slice(-BACK_AFTER), "heard").length <= 2;
}

/** Notices that one instrument, or one of its keys, strings or drums, has stopped sounding. */
export class Silences {
  private readonly whole = new Run();
  private readonly runs = new Map<number, Run>();
  private excused: readonly number[] = [];

  /** As a sound check found it. */
  constructor(isSilent = false, voices: readonly number[] = []) {
    this.whole.isSilent = isSilent;
    for (const voice of voices) this.runOf(voice).isSilent = true;
  }

  get isSilent(): boolean {
    return this.whole.isSilent;
  }

  get voices(): number[] {
    const silent = [...this.runs].flatMap(([voice, run]) => (run.isSilent ? voice : []));
    return this.isSilent ? [] : silent.sort((a, b) => a - b);
  }

  add(note: HeardNote): void {
    if (note.outcome === "doubled" || this.excused.includes(voiceOf(note))) return;
    this.whole.add(note, isAllVoices);
    if (this.isSilent) this.runs.clear();
    else this.runOf(voiceOf(note)).add(note);
  }

  /** Those that the planner plays round are no longer missed. */
  excuse(voices: readonly number[]): void {
    this.excused = voices;
    for (const voice of voices) this.runs.delete(voice);
  }

  private runOf(voice: number): Run {
    return entryOf(this.runs, voice, () => new Run());
  }
}
