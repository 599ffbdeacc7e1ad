import { entryOf } from "../../../midi/parts/notes";
import type { MemberSetup } from "../../../play/band/member";
import type { Fault, Point } from "../view";
import { Audibility, type Hindrance } from "./audibility";
import { type Checked, timedOf } from "./check-result";
import { Corrector } from "./corrector";
import type { HeardNote } from "./protocol";
import { Silences } from "./silences";
import { MOST_CORRECTION_MS } from "../listening-view";
import { driftFault, earlyOrLate, silentFault, voicesFault } from "./words";

/** A fault for too much drift is lifted only this far inside the bound, so that it does not flicker. */
const INSIDE_MS = 3;
const LEAST_TOLD_MS = 3;
const DOUBLED_RUN = 16;
/** Where few of an instrument's notes can be timed, those few are often other sounds. */
const [JUDGED_NOTES, LEAST_TIMED] = [24, 0.6];
const TOGETHER_MS = 50;

interface Watched {
  silences: Silences;
  /** How many of its notes in a row were doubled. */
  doubled: number;
  /** For each of its latest notes, whether it could be timed. */
  timed: boolean[];
  /** Its lateness, while that is past the bound. */
  tooFarMs?: number;
}

/** What is made of the notes that are heard during the show. */
export class BandHearing {
  readonly corrector: Corrector;
  hindrance: Hindrance | undefined;
  private audibility = new Audibility();
  /** Notes since the last that was heard. It may be the microphone that has just failed. */
  private unconfirmed: HeardNote[] = [];
  private readonly members = new Map<string, Watched>();

  constructor(trimOf: (id: string) => number) {
    this.corrector = new Corrector(trimOf);
  }

  /** Gives the notes' points for the chart. */
  hear(notes: readonly HeardNote[], nowMs: number, corrects: boolean): Point[] {
    const { corrector } = this;
    this.hindrance = this.audibility.judge(notes);
    if (this.hindrance) {
      this.unconfirmed = [];
      return [];
    }
    this.countSilences(notes);
    for (const { member, outcome } of notes) {
      const watched = this.watched(member);
      watched.doubled = outcome === "doubled" ? watched.doubled + 1 : 0;
      if (outcome !== "doubled") watched.timed = [...watched.timed, outcome === "heard"].slice(-JUDGED_NOTES);
    }
    const sound = notes.filter(({ member, outcome }) => outcome === "heard" && this.isClear(member));
    for (const note of sound) corrector.add(note.member, note.meantMs, timedOf(note));
    corrector.update(nowMs, corrects);
    for (const [id, { lateMs, leastMs }] of corrector.readings) {
      const watched = this.watched(id);
      const boundMs = MOST_CORRECTION_MS + (watched.tooFarMs === undefined ? leastMs : -INSIDE_MS);
      watched.tooFarMs = Math.abs(lateMs) > boundMs ? lateMs : undefined;
    }
    const { bandMs } = corrector;
    if (bandMs === undefined) return [];
    // Alone, an instrument is its own band, whatever it was sent with.
    const aloneMs = (id: string): number => (corrector.readings.size > 0 ? 0 : corrector.correctionOf(id));
    return sound.map(({ member: instrument, meantMs: atMs, heardMs = NaN }) => ({
      instrument,
      evidence: "heard",
      atMs,
      errorMs: heardMs - atMs - bandMs - aloneMs(instrument),
    }));
  }

  silencesOf(id: string): Silences {
    return this.watched(id).silences;
  }

  /** For a new stream of sound. */
  beginAgain(): void {
    this.corrector.forgetNotes();
  }

  /** A sound check knows best what is silent. */
  assume({ id, isSilent, silent }: Checked): void {
    this.hindrance = undefined;
    this.audibility = new Audibility();
    this.watched(id).silences = new Silences(isSilent, silent);
  }

  /** The trims now do what the corrections did. */
  trimsWereSet(ids: readonly string[]): void {
    this.corrector.undo(ids);
    this.corrector.forgetNotes();
    for (const id of ids) this.watched(id).tooFarMs = undefined;
  }

  faultsOf(setup: MemberSetup, canAvoid: boolean): Fault[] {
    const { silences, tooFarMs } = this.watched(setup.id);
    if (silences.isSilent) return [silentFault(setup)];
    return [
      ...(silences.voices.length > 0 ? [voicesFault(setup, silences.voices, canAvoid)] : []),
      ...(tooFarMs === undefined ? [] : [driftFault(setup, tooFarMs)]),
    ];
  }

  statusOf(id: string): string {
    const { silences, doubled } = this.watched(id);
    const [reading, correctionMs] = [this.corrector.readings.get(id), this.corrector.correctionOf(id)];
    if (silences.isSilent) return "Silent";
    if (doubled >= DOUBLED_RUN) return "Held still: it doubles another instrument";
    if (!this.isClear(id)) return "Held still: hard to make out here";
    if (!reading) return "Not yet timed against another";
    const leftMs = reading.lateMs + correctionMs;
    const moved = Math.abs(Math.round(correctionMs));
    const sent = moved > 0 ? `, sent ${moved} ms ${correctionMs < 0 ? "sooner" : "later"}` : "";
    return Math.abs(leftMs) < Math.max(LEAST_TOLD_MS, reading.leastMs)
      ? `In time${sent}`
      : `Heard ${earlyOrLate(leftMs)}${sent}`;
  }

  private countSilences(notes: readonly HeardNote[]): void {
    const all = [...this.unconfirmed, ...notes];
    const untilMs = (all.findLast(({ outcome }) => outcome === "heard")?.meantMs ?? -Infinity) + TOGETHER_MS;
    for (const note of all) if (note.meantMs <= untilMs) this.watched(note.member).silences.add(note);
    this.unconfirmed = all.filter(({ meantMs, outcome }) => meantMs > untilMs && outcome !== "doubled");
  }

  private isClear(id: string): boolean {
    const { silences, timed } = this.watched(id);
    return !silences.isSilent && timed.filter(Boolean).length >= LEAST_TIMED * timed.length;
  }

  private watched(id: string): Watched {
    return entryOf(this.members, id, () => ({ silences: new Silences(), doubled: 0, timed: [] }));
  }
}
