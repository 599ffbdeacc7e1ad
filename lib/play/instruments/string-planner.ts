/**
 * Hayward's string dispatch (MechSync, section III.C), as a pure planner: notes go in with their times, and timed
 * commands come out. Every note sounds `latencyMs` after its own time, whatever move it needs. A caller that has looked
 * ahead may choose the string itself.
 */
import { type MidiMessage, type NoteMessage, noteOff } from "../../midi/message";
import { HeldKeys, type HeldNote } from "./held-keys";
import { type Choice, lastPluck, nearest, type Pluck, restingAt, type RobotString } from "./plucks";
import {
  fretFor,
  longestPanMs,
  panMs,
  type StringProfile,
  type StringSpec,
  travelOf,
} from "../../profiles/string-profile";

export interface PlannerOptions {
  /** Strings that are switched off, counted from 1. */
  stringsOff?: readonly number[];
  outOfRange?: "fold" | "drop";
  /** A note that would sound later than this is dropped. The paper never drops one. */
  latestMs?: number;
  /** Added to the latency of every note. */
  lookaheadMs?: number;
  /** Whether a note that cannot be reached in time may move an octave. */
  rescue?: boolean;
  /** A shorter note rings this long, counted from its pluck. */
  shortestNoteMs?: number;
  /** What becomes of messages that the profile does not name: left out, or sent to every string. */
  otherMessages?: "drop" | "send";
}

export interface Command {
  sendMs: number;
  message: MidiMessage;
  /** Its number, if a later note may need the string sooner. That note then `replaces` it with an earlier one. */
  cue?: number;
  replaces?: number;
}

export interface Placement {
  note: number;
  /** Counted from 1. */
  string: number;
}

/** Where a string will be once everything planned has been played. */
export interface StringState {
  readonly number: number;
  readonly spec: StringSpec;
  readonly fret: number;
  readonly pluckMs: number;
  /** Infinity until the note-off is known. */
  readonly dampMs: number;
}

export type NotePlan =
  | { outcome: "dropped"; reason: "out of range"; commands: Command[] }
  /** The placement is the one that it could not reach. */
  | (Placement & { outcome: "dropped"; reason: "too late" | "unreachable"; commands: Command[] })
  | (Placement & {
      /** `stolen` means that the note took a string that was still sounding, whether or not it was also folded. */
      outcome: "played" | "folded" | "stolen";
      /** Whether it moved an octave to be on time. */
      rescued: boolean;
      lateMs: number;
      commands: Command[];
    });

const HOMING_VELOCITY = 1;
/** Lateness below this is rounding error. */
export const ON_TIME_MS = 1e-6;

export class StringPlanner {
  readonly latencyMs: number;
  private readonly strings: RobotString[];
  private readonly keys = new HeldKeys<Pluck | HeldNote>();
  private plucks = 0;

  constructor(
    private readonly profile: StringProfile,
    private readonly options: PlannerOptions = {},
  ) {
    const { stringsOff = [], lookaheadMs = 0 } = options;
    const unknown = stringsOff.find((number) => number > profile.strings.length);
    if (unknown) throw new Error(`String ${unknown} is switched off, but ${profile.name} has no such string.`);
    this.latencyMs = lookaheadMs + longestPanMs(profile);
    this.strings = profile.strings
      .map((spec, index) => ({ spec, number: index + 1, settled: restingAt(spec, 0), planned: [] }))
      .filter((string) => !stringsOff.includes(string.number));
    if (this.strings.length === 0) throw new Error("Every string is switched off. Switch at least one on.");
  }

  /** Where each carriage will be once everything planned has been played, by channel. */
  get frets(): Map<number, number> {
    return new Map(this.strings.map((string) => [string.spec.channel, lastPluck(string).fret]));
  }

  get stringStates(): StringState[] {
    return this.strings.map((string) => {
      const { spec, fret, pluckMs, dampMs } = lastPluck(string);
      return { number: string.number, spec, fret, pluckMs, dampMs };
    });
  }

  /** Forgets every plan and takes the carriages to be at rest at these frets, or else at the open string. */
  assume(frets: ReadonlyMap<number, number> = new Map()): void {
    this.keys.clear();
    for (const string of this.strings) {
      string.planned.length = 0;
      string.settled = restingAt(string.spec, Math.min(frets.get(string.spec.channel) ?? 0, this.profile.frets));
    }
  }

  /** Says that a restart has taken this string home, and so ended its note. The other strings keep their plans. */
  homed(channel: number): void {
    for (const string of this.strings) {
      if (string.spec.channel !== channel || string.planned.length > 0) continue;
      const { settled } = string;
      // A note-off that is already queued must still be withdrawn if the string is wanted sooner.
      string.settled = { ...settled, fret: 0, sounding: false, ...(settled.sounding && { dampMs: -Infinity }) };
      settled.sounding = false;
    }
  }

  /** Without a placement, the paper's rule chooses one. `pitch` is the note with its bend. */
  noteOn(message: NoteMessage, atMs: number, placement?: Placement, pitch = message.note): NotePlan {
    const inRange = this.playable(pitch);
    const choice = placement
      ? this.choices(placement.note, atMs).find(({ string }) => string.number === placement.string)
      : this.choose(inRange, atMs);
    if (!choice) {
      this.leaveOut(message, atMs);
      return { outcome: "dropped", reason: "out of range", commands: [] };
    }
    const { note, string, fret, moveMs, sendMs, lateMs, free } = choice;
    if (lateMs > (this.options.latestMs ?? Infinity)) {
      this.leaveOut(message, atMs);
      return { outcome: "dropped", reason: "too late", note, string: string.number, commands: [] };
    }

    const cut = this.cutShort(lastPluck(string), sendMs);
    const pluck = this.plan(string, { fret, startMs: atMs, sendMs, pluckMs: sendMs + moveMs });
    this.keys.press(message.channel, message.note, pluck);
    const outcome = !free ? "stolen" : note === pitch ? "played" : "folded";
    const commands = [...cut, strike(pluck, message.velocity)];
    return { outcome, note, string: string.number, rescued: note !== inRange, lateMs, commands };
  }

  /** Takes in a note that is not to be played, so that its note-off ends no other. */
  leaveOut({ channel, note }: NoteMessage, atMs: number): void {
    this.keys.press(channel, note, { startMs: atMs, sounding: false });
  }

  noteOff({ channel, note, velocity }: NoteMessage, atMs: number): Command[] {
    return this.keys.lift(channel, note, atMs).flatMap((held) => this.damp(held, atMs, velocity));
  }

  /** Ends every note that came in on a channel. */
  allNotesOff(channel: number, atMs: number): Command[] {
    return this.keys.liftChannel(channel).flatMap((held) => this.damp(held, atMs));
  }

  /** Takes every carriage to the open string from wherever it is. The robot cannot move without a pluck. */
  home(atMs: number): Command[] {
    return this.strings.flatMap((string) => {
      const previous = lastPluck(string);
      const sendMs = Math.max(atMs + (this.options.lookaheadMs ?? 0), previous.pluckMs);
      const cut = this.cutShort(previous, sendMs);
      const pluck = this.plan(string, { fret: 0, startMs: atMs, sendMs, pluckMs: sendMs + longestPanMs(this.profile) });
      return [...cut, strike(pluck, HOMING_VELOCITY), ...this.damp(pluck, atMs)];
    });
  }

  /** Says that the commands timed up to `sentMs` have left, and can no longer be cancelled. */
  settle(sentMs: number): void {
    for (const string of this.strings) {
      const unsent = string.planned.findIndex((pluck) => pluck.sendMs > sentMs);
      const sent = string.planned.splice(0, unsent < 0 ? string.planned.length : unsent);
      string.settled = sent.at(-1) ?? string.settled;
    }
  }

  /** Says that the commands timed after `sentMs` were cancelled, so those moves never happened. */
  rewind(sentMs: number): void {
    this.settle(sentMs);
    this.assume(new Map(this.strings.map((string) => [string.spec.channel, string.settled.fret])));
  }

  /** The note itself if some string has it, or else its nearest octave that one has. */
  playable(written: number): number | undefined {
    const furthest = this.options.outOfRange === "drop" ? 0 : 120;
    for (let shift = 0; shift <= furthest; shift += 12) {
      for (const note of [written + shift, written - shift]) {
        if (this.strings.some(({ spec }) => fretFor(this.profile, spec, note) !== undefined)) return note;
      }
    }
    return undefined;
  }

  private choose(note: number | undefined, atMs: number): Choice | undefined {
    if (note === undefined) return undefined;
    const chosen = nearest(this.choices(note, atMs));
    if (!this.options.rescue || chosen?.lateMs === 0) return chosen;
    const onTime = (...notes: number[]): Choice | undefined =>
      nearest(notes.flatMap((other) => this.choices(other, atMs)).filter(({ lateMs }) => lateMs === 0));
    return onTime(note) ?? onTime(note + 12, note - 12) ?? chosen;
  }

  private choices(note: number, atMs: number): Choice[] {
    return this.strings.flatMap((string): Choice[] => {
      const fret = fretFor(this.profile, string.spec, note);
      if (fret === undefined) return [];
      const previous = lastPluck(string);
      const moveMs = panMs(this.profile, previous.fret, fret);
      const idealMs = atMs + this.latencyMs - moveMs;
      // A string cannot leave before its previous pluck, so a note that would need that is late.
      const sendMs = Math.max(idealMs, Math.min(previous.dampMs, previous.pluckMs + this.profile.shortestRingMs));
      const lateMs = sendMs - idealMs > ON_TIME_MS ? sendMs - idealMs : 0;
      const travel = travelOf(this.profile, previous.fret, fret);
      return [{ note, string, fret, moveMs, travel, sendMs, lateMs, free: previous.dampMs <= idealMs + ON_TIME_MS }];
    });
  }

  private plan(string: RobotString, move: Pick<Pluck, "fret" | "startMs" | "sendMs" | "pluckMs">): Pluck {
    const pluck = { ...move, cue: ++this.plucks, spec: string.spec, dampMs: Infinity, sounding: true };
    string.planned.push(pluck);
    return pluck;
  }

  /** The note keeps its written length, counted from its pluck. */
  private damp(held: Pluck | HeldNote, atMs: number, velocity = 0): Command[] {
    if (!held.sounding || !("pluckMs" in held)) return [];
    held.sounding = false;
    held.dampMs = held.pluckMs + Math.max(this.options.shortestNoteMs ?? 0, atMs - held.startMs);
    return [{ sendMs: held.dampMs, message: this.release(held, velocity), cue: held.cue }];
  }

  /** Damps a note by `sendMs`, so that its own note-off cannot come later and damp the string's next note. */
  private cutShort(pluck: Pluck, sendMs: number): Command[] {
    if (pluck.dampMs <= sendMs) return [];
    const replaced = pluck.sounding ? {} : { replaces: pluck.cue };
    pluck.sounding = false;
    pluck.dampMs = sendMs;
    return [{ sendMs, message: this.release(pluck, 0), ...replaced }];
  }

  private release({ spec, fret }: Pluck, written: number): NoteMessage {
    return noteOff(spec.channel, spec.openNote + fret, this.profile.noteOffVelocity ?? written);
  }
}

function strike({ spec, fret, sendMs }: Pluck, velocity: number): Command {
  return { sendMs, message: { type: "noteon", channel: spec.channel, note: spec.openNote + fret, velocity } };
}
