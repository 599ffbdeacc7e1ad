/**
 * Plans all that a string robot is sent. It is pure: messages go in with their written times, wait in a window, and
 * come out as timed commands when the caller asks. The live node and a rehearsal differ only in when they ask.
 * The robot gets notes and the controllers that its profile names. Pedals and bends are played for it, in its notes.
 */
import { type MidiMessage, silencesChannel } from "../../midi/message";
import { HeldKeys } from "./held-keys";
import { Lookahead, type Pitched, type Written } from "./lookahead";
import { Pedals } from "./pedals";
import { PitchBends } from "./pitch-bends";
import { StringControllers } from "./string-controllers";
import { type Command, type NotePlan, type PlannerOptions, StringPlanner } from "./string-planner";
import type { StringProfile } from "../../profiles/string-profile";

/** A note-on of velocity 0 must already have become a note-off. */
export type Input = MidiMessage | { type: "home" };

export interface Step<T> {
  input: Input;
  /** What the caller gave with the input. */
  tag: T;
  commands: Command[];
  /** Set if the input starts a note. */
  plan?: NotePlan;
  /** That note with its bend, in whole semitones. */
  pitch?: number;
}

interface Waiting<T> {
  input: Input;
  atMs: number;
  tag: T;
  written: Written | undefined;
  /** The bend as the note came, which is all that is known of it with no look-ahead. */
  bentBy: number;
}

/** Bounds the work for each note. Notes further off than this have next to no bearing on it. */
const MOST_NOTES_IN_VIEW = 16;
/** A note written exactly one window later is in view, whatever the rounding. */
const EDGE_MS = 0.001;

const startsOrEndsNotes = (message: MidiMessage): boolean =>
  message.type === "noteon" || message.type === "noteoff" || silencesChannel(message);

export class PartPlanner<T> {
  readonly lookaheadMs: number;
  private readonly strings: StringPlanner;
  private readonly lookahead: Lookahead;
  private readonly controllers = new StringControllers();
  private readonly pedals = new Pedals();
  private readonly bends = new PitchBends();
  private readonly keys = new HeldKeys<Written>();
  private readonly window: Waiting<T>[] = [];

  constructor(
    readonly profile: StringProfile,
    private readonly options: PlannerOptions = {},
  ) {
    this.lookaheadMs = options.lookaheadMs ?? 0;
    const { shortestNoteMs = 0 } = options;
    // The least length holds for a note whose string is wanted, too.
    const robot = shortestNoteMs > profile.shortestRingMs ? { ...profile, shortestRingMs: shortestNoteMs } : profile;
    this.strings = new StringPlanner(robot, options);
    this.lookahead = new Lookahead(robot, this.strings, options);
  }

  /** How many messages are in the window. */
  get waiting(): number {
    return this.window.length;
  }

  get latencyMs(): number {
    return this.strings.latencyMs;
  }

  get frets(): Map<number, number> {
    return this.strings.frets;
  }

  /** The written time of the next input to be planned. */
  get nextMs(): number | undefined {
    return this.window[0]?.atMs;
  }

  add(input: Input, writtenMs: number, tag: T): void {
    this.bends.forget(Math.min(writtenMs - this.lookaheadMs, this.nextMs ?? Infinity));
    if (input.type === "home" || this.isForwarded(input)) {
      this.insert(input, writtenMs, tag);
      return;
    }
    this.bends.follow(input, writtenMs);
    for (const message of this.pedals.follow(input)) {
      if (startsOrEndsNotes(message)) this.insert(message, writtenMs, tag);
    }
  }

  /** Plans the inputs written up to `untilMs`, for good. */
  *take(untilMs: number): Generator<Step<T>> {
    for (let next = this.window[0]; next && next.atMs <= untilMs; next = this.window[0]) {
      this.window.shift();
      const { input, tag, atMs } = next;
      this.controllers.settle(atMs);
      const { plan, pitch } = this.planNote(next);
      yield {
        input,
        tag,
        plan,
        pitch,
        commands: this.controllers.keepOrder(plan?.commands ?? this.commandsFor(input, atMs)),
      };
    }
  }

  /** Takes the carriages to be at rest at these frets, or else at the open string. */
  assume(frets?: ReadonlyMap<number, number>): void {
    this.strings.assume(frets);
  }

  /** Says that the robot has taken this string home by itself. */
  homed(channel: number): void {
    this.strings.homed(channel);
  }

  /** Says that the commands timed up to `sentMs` have left. */
  settle(sentMs: number): void {
    this.strings.settle(sentMs);
  }

  /** Empties the window, and says that the commands timed after `sentMs` were cancelled. */
  rewind(sentMs: number): void {
    this.window.length = 0;
    this.keys.clear();
    this.pedals.clear();
    this.bends.centre();
    this.controllers.settle(Infinity);
    this.strings.rewind(sentMs);
  }

  private insert(input: Input, writtenMs: number, tag: T): void {
    const { atMs, written } = this.lookaheadMs > 0 ? this.follow(input, writtenMs) : { atMs: writtenMs };
    const bentBy = input.type === "noteon" ? this.bends.latest(input.channel) : 0;
    // A player runs ahead of a keyboard, so inputs do not always arrive in order.
    const place = this.window.findLastIndex((other) => other.atMs <= atMs) + 1;
    this.window.splice(place, 0, { input, atMs, tag, written, bentBy });
  }

  /** Whether the robot is sent this message as it is, so that nothing need be played in its place. */
  private isForwarded(message: MidiMessage): boolean {
    if (startsOrEndsNotes(message)) return false;
    if (message.type === "controlchange" && this.profile.controllers?.includes(message.controller)) return true;
    // A note may move by octaves, which would leave its pressure on another.
    return this.options.otherMessages === "send" && message.type !== "polyat";
  }

  /** Learns how long the notes in the window are. A note's end never goes ahead of its start. */
  private follow(input: Input, atMs: number): { atMs: number; written?: Written } {
    if (input.type === "noteon") {
      const written = { message: input, startMs: atMs, endMs: Infinity, sounding: true };
      this.keys.press(input.channel, input.note, written);
      return { atMs, written };
    }
    const ended = input.type === "home" ? [] : this.keys.endedBy(input, atMs);
    const endMs = ended.reduce((latestMs, { startMs }) => Math.max(latestMs, startMs), atMs);
    for (const note of ended) note.endMs = endMs;
    return { atMs: endMs };
  }

  private planNote({ input, atMs, written, bentBy }: Waiting<T>): Pick<Step<T>, "plan" | "pitch"> {
    if (input.type !== "noteon") return {};
    let horizonMs = atMs + this.lookaheadMs;
    const pitchOf = ({ message: { channel, note }, startMs, endMs }: Written): number =>
      note + this.bends.longestHeld(channel, startMs, Math.min(endMs, atMs + this.lookaheadMs));
    const pitch = written ? pitchOf(written) : input.note + bentBy;
    const inRange = this.strings.playable(pitch);
    if (!written || inRange === undefined) {
      if (written) written.sounding = false;
      return { pitch, plan: this.strings.noteOn(input, atMs, undefined, pitch) };
    }
    const following: Pitched[] = [];
    for (const other of this.window) {
      if (other.atMs > horizonMs + EDGE_MS) break;
      if (other.input.type === "home" || following.length === MOST_NOTES_IN_VIEW) {
        horizonMs = other.atMs;
        break;
      }
      if (!other.written) continue;
      const next = pitchOf(other.written);
      const nextInRange = this.strings.playable(next);
      if (nextInRange !== undefined) following.push({ written: other.written, pitch: next, inRange: nextInRange });
    }
    return { pitch, plan: this.lookahead.decide({ written, pitch, inRange }, following, horizonMs) };
  }

  private commandsFor(input: Input, atMs: number): Command[] {
    const sendMs = atMs + this.latencyMs;
    if (input.type === "home") return this.strings.home(atMs);
    if (input.type === "noteoff") return this.strings.noteOff(input, atMs);
    if (!this.isForwarded(input)) return silencesChannel(input) ? this.strings.allNotesOff(input.channel, atMs) : [];
    return "channel" in input
      ? this.controllers.copies(input, [...this.frets.keys()], sendMs)
      : [{ sendMs, message: input }];
  }
}
