import { entryOf } from "../../../midi/parts/notes";
import type { HeardNote } from "./protocol";

/** So many of the latest notes must have been silent. The rest allow for another's sound being taken for one. */
const RUNS = { voice: { of: 10, silent: 8 }, member: { of: 8, silent: 7 } };
const HEARD_AGAIN = 3;
/** A silence counts only in a room no louder than this many times one in which the note has been heard. */
const MASKING = 2;
const FLOOR_KEPT = 0.98;

/** What fails as one: a string, from 0, or else a key or a drum, by its note. */
export const voiceOf = ({ string, note }: Pick<HeardNote, "string" | "note">): number => string ?? note;

class Run {
  isSilent = false;
  latest: HeardNote[] = [];

  constructor(private readonly rule: { of: number; silent: number }) {}

  get missed(): HeardNote[] {
    return this.latest.filter(({ outcome }) => outcome === "silent");
  }

  add(note: HeardNote, mayFail = true): void {
    this.latest = [...this.latest, note].slice(-this.rule.of);
    if (mayFail && this.missed.length >= this.rule.silent) this.isSilent = true;
    else if (
      this.latest.length >= HEARD_AGAIN &&
      this.latest.slice(-HEARD_AGAIN).every(({ outcome }) => outcome === "heard")
    )
      this.isSilent = false;
  }
}

/** Notices that one instrument, or one of its keys, strings or drums, has stopped sounding. */
export class Silences {
  private readonly whole = new Run(RUNS.member);
  private readonly runs = new Map<number, Run>();
  private readonly floors = new Map<number, number>();
  private excused: readonly number[] = [];

  /** As a sound check found it. */
  constructor(isSilent = false, voices: readonly number[] = []) {
    this.whole.isSilent = isSilent;
    for (const voice of voices) entryOf(this.runs, voice, () => new Run(RUNS.voice)).isSilent = true;
  }

  get isSilent(): boolean {
    return this.whole.isSilent;
  }

  get voices(): number[] {
    return this.isSilent
      ? []
      : [...this.runs].flatMap(([voice, run]) => (run.isSilent ? voice : [])).sort((a, b) => a - b);
  }

  add(note: HeardNote): void {
    const [voice, { outcome, floor }] = [voiceOf(note), note];
    if (this.excused.includes(voice)) return;
    const known = this.floors.get(voice);
    if (outcome === "heard") this.floors.set(voice, Math.max(floor, FLOOR_KEPT * (known ?? 0)));
    else if (outcome !== "silent" || floor > MASKING * (known ?? Infinity)) return;
    const wasSilent = this.isSilent;
    // One dead key that is struck again and again is not a dead instrument.
    this.whole.add(
      note,
      this.whole.missed.some((other) => voiceOf(other) !== voice),
    );
    if (wasSilent) this.runs.clear();
    else entryOf(this.runs, voice, () => new Run(RUNS.voice)).add(note);
  }

  /** Those that the planner plays round are no longer missed. */
  excuse(voices: readonly number[]): void {
    this.excused = voices;
    for (const voice of voices) this.runs.delete(voice);
  }
}
