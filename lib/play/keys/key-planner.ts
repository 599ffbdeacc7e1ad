/**
 * Plans all that a keyed instrument is sent. It is pure: messages go in with their written times, wait in a window, and
 * come out as timed commands when the caller asks. A command's time is on the written scale, so a note that is sent at
 * its `sendMs` sounds at its written time, and a live caller adds `latencyMs` to both.
 *
 * Every note-on comes with a note-off, at the latest time that the limits allow. An earlier one may replace it.
 */
import { type MidiMessage, noteOff } from "../../midi/message";
import { type Key, keyLatencyMs, type KeyProfile, longestLatencyMs, softestOf } from "../../profiles/key-profile";
import type { Command } from "../instruments/string-planner";
import { Coils, type Limit, type Strike } from "./coils";
import { CHORD_MS, HEARD_FOR_MS, importanceOfDrum, importanceOfPitch } from "./importance";
import { keyChoices } from "./key-choice";
import { type Entry, type Note, NoteWindow } from "./note-window";
import { movesPedal, SustainPedal } from "./sustain-pedal";

export interface KeyOptions {
  /** Left out, it is as much as the profile has use for. */
  lookaheadMs?: number;
  outOfRange?: "fold" | "drop";
  /** The notes of keys that are not to be used, besides those that the profile marks. */
  deadKeys?: readonly number[];
}

export interface KeyedSetup extends KeyOptions {
  profile: KeyProfile;
}

export interface KeyStrike<T> extends Strike {
  readonly lateMs: number;
  /** The written notes that it stands for. */
  readonly notes: Note[];
  /** Set once it has been given out. */
  issued?: { cue: number; tag: T };
}

export type KeyPlan<T> =
  /** The strike's `endMs` may yet move earlier. */
  | { outcome: "played" | "folded" | "merged"; strike: KeyStrike<T> }
  | { outcome: "dropped"; reason: Limit | "no key" | "stalled"; key?: Key };

export interface KeyStep<T> {
  /** What the caller gave with the message. */
  tag: T;
  commands: Command[];
  /** Set if the message starts a note. */
  note?: Note;
  plan?: KeyPlan<T>;
}

/** Notes on one key that are this close are one strike. */
const SAME_MOMENT_MS = 1;
/** These bound the work for each note, and the look-ahead that a slow instrument takes unasked. */
const MOST_IN_VIEW = 128;
const LONGEST_VIEW_MS = 400;

export class KeyPlanner<T> {
  readonly lookaheadMs: number;
  /** From a message's written time to its sound, when it is played live. */
  readonly latencyMs: number;
  /** A note is planned this long after its written time. The rest of the look-ahead is for lifting its key. */
  readonly viewMs: number;
  private readonly longestLatencyMs: number;
  private readonly coils: Coils<KeyStrike<T>>;
  private readonly window: NoteWindow<T>;
  private readonly pedal: SustainPedal;
  private choices: Key[][] = [];
  /** The notes that may still be sounding, then those in view, by time. */
  private around: Note[] = [];
  private inView: Note[] = [];
  private readonly importances = new Map<Note, number>();
  private readonly plans = new Map<Note, KeyPlan<T>>();
  private readonly shortened = new Set<KeyStrike<T>>();
  private cues = 0;
  private deadKeys: readonly number[] = [];

  constructor(
    readonly profile: KeyProfile,
    private readonly options: KeyOptions = {},
  ) {
    const { shortestMs, longestMs, gapMs } = profile;
    this.lookaheadMs = options.lookaheadMs ?? gapMs + Math.min(LONGEST_VIEW_MS, shortestMs + gapMs + CHORD_MS);
    this.viewMs = Math.max(0, this.lookaheadMs - gapMs);
    this.longestLatencyMs = longestLatencyMs(profile);
    this.latencyMs = this.lookaheadMs + this.longestLatencyMs;
    this.coils = new Coils(profile, (strike) => strike.issued && this.shortened.add(strike));
    this.window = new NoteWindow(longestMs > shortestMs);
    this.pedal = new SustainPedal(profile, () => ++this.cues);
    this.setDeadKeys([]);
  }

  /** How many messages are in the window. */
  get waiting(): number {
    return this.window.size;
  }

  /** The next message to be planned. */
  get next(): Entry<T> | undefined {
    return this.window.at(0);
  }

  /** From now on, plays these notes in another octave or on a related drum, as it does those of the options. */
  setDeadKeys(notes: readonly number[]): void {
    const { deadKeys = [], outOfRange } = this.options;
    this.deadKeys = notes;
    this.choices = keyChoices(this.profile, new Set([...deadKeys, ...notes]), outOfRange !== "drop");
  }

  /** A planner of the same keys that looks no way ahead. */
  live(profile: KeyProfile): KeyPlanner<T> {
    const planner = new KeyPlanner<T>(profile, { ...this.options, lookaheadMs: 0 });
    planner.setDeadKeys(this.deadKeys);
    return planner;
  }

  /** A note-on of velocity 0 must already have become a note-off. */
  add(message: MidiMessage, writtenMs: number, tag: T, isDownbeat = false): void {
    this.window.add(message, writtenMs, tag, isDownbeat);
  }

  /**
   * Plans the messages written up to `untilMs`, for good. Commands timed before `fixedMs` have left, or cannot. With
   * `isStale`, they piled up in a stall, and start nothing.
   */
  *take(untilMs: number, fixedMs = -Infinity, isStale = false): Generator<KeyStep<T>> {
    this.coils.fixedMs = fixedMs;
    for (let next = this.next; next && next.atMs <= untilMs; next = this.next)
      yield* this.planMoment(next.atMs, isStale);
  }

  /** Empties the window, and says that the commands timed after `sentMs` were cancelled and the coils let go. */
  rewind(sentMs: number): void {
    this.window.clear();
    this.coils.rewind(sentMs);
    this.pedal.clear();
    this.plans.clear();
    this.importances.clear();
    this.around = [];
  }

  /** Carries on from a planner that has been rewound, whose times are `shiftMs` behind these. */
  inherit(other: KeyPlanner<T>, shiftMs: number): void {
    this.coils.inherit(other.coils, shiftMs);
  }

  private planMoment(atMs: number, isStale: boolean): KeyStep<T>[] {
    // Nothing written after this has a say, so a plan does not depend on how early the notes arrived.
    const horizonMs = atMs + Math.max(this.viewMs, CHORD_MS);
    const entries = this.window.take(atMs + SAME_MOMENT_MS);
    const notes = entries.map(({ note }) => note).filter((note) => note !== undefined);
    this.coils.forget(Math.max(this.coils.fixedMs, atMs - this.longestLatencyMs));
    for (const strike of this.coils.strikes) {
      if (strike.issued) this.coils.shorten(strike, this.wantedEndMs(strike, horizonMs));
    }
    if (isStale) {
      for (const note of notes)
        if (!this.plans.has(note)) this.plans.set(note, { outcome: "dropped", reason: "stalled" });
    } else if (notes.length > 0) this.decideAll(notes, atMs, horizonMs);

    const steps = entries.map(({ message, atMs: ownMs, tag, note }): KeyStep<T> => {
      if (note) return { tag, note, plan: this.settle(note), commands: [] };
      return { tag, commands: movesPedal(message) ? this.pedal.follow(message, ownMs, this.coils.fixedMs) : [] };
    });
    const struck: { step: KeyStep<T>; strike: KeyStrike<T> }[] = [];
    for (const step of steps)
      if (step.plan?.outcome === "played" || step.plan?.outcome === "folded")
        struck.push({ step, strike: step.plan.strike });
    for (const { strike } of struck) this.coils.hold(strike, this.wantedEndMs(strike, horizonMs));
    for (const { step, strike } of struck) step.commands = this.issue(strike, step.tag);
    if (this.shortened.size === 0) return steps;
    const earlier = [...this.shortened].map((strike) => this.reissue(strike)).filter((step) => step !== undefined);
    this.shortened.clear();
    return earlier.concat(steps);
  }

  private decideAll(notes: Note[], atMs: number, horizonMs: number): void {
    const coming: Note[] = [];
    for (let at = 0, entry; coming.length < MOST_IN_VIEW && (entry = this.window.at(at)); at++) {
      if (entry.atMs > horizonMs) break;
      if (entry.note) coming.push(entry.note);
    }
    const isHeard = ({ startMs, endMs }: Note): boolean => atMs - startMs <= (endMs > atMs ? HEARD_FOR_MS : CHORD_MS);
    const past = this.around.filter(isHeard).slice(-MOST_IN_VIEW);
    // Of a flood at one moment, one note of each pitch says all that the others would.
    const chord = notes.length > MOST_IN_VIEW ? [...new Map(notes.map((note) => [note.note, note])).values()] : notes;
    this.around = past.concat(chord, coming);
    // A note is weighed only once its whole chord is in view.
    this.inView = coming.filter(({ startMs }) => startMs <= Math.max(atMs + CHORD_MS, horizonMs - CHORD_MS));
    const byImportance = (a: Note, b: Note): number =>
      this.importanceOf(b) - this.importanceOf(a) || b.velocity - a.velocity;
    for (const note of notes.length > 1 ? notes.toSorted(byImportance) : notes) this.decide(note);
    this.around.length -= coming.length;
  }

  private importanceOf(note: Note): number {
    let importance = this.importances.get(note);
    if (importance === undefined) {
      importance = this.profile.drums
        ? importanceOfDrum(note, this.choices[note.note]?.[0]?.note === note.note)
        : importanceOfPitch(note, this.around);
      this.importances.set(note, importance);
    }
    return importance;
  }

  /** A more important note that this one might keep out is decided first. So no note gives way to one that is dropped. */
  private decide(note: Note): void {
    if (this.plans.has(note)) return;
    const { shortestMs, gapMs, mostAtOnce, keys } = this.profile;
    const importance = this.importanceOf(note);
    let plan: KeyPlan<T> | undefined;
    for (const key of this.choices[note.note] ?? []) {
      const sendMs = this.sendMsOf(note, key);
      for (const other of this.inView) {
        const otherKey = this.choices[other.note]?.[0];
        if (!otherKey || (otherKey !== key && mostAtOnce >= keys.length) || this.plans.has(other)) continue;
        const isRival = Math.abs(this.sendMsOf(other, otherKey) - sendMs) < shortestMs + (otherKey === key ? gapMs : 0);
        if (isRival && this.importanceOf(other) > importance) this.decide(other);
      }
      const tried = this.merge(note, key) ?? this.strike(note, key, sendMs);
      if (!plan || tried.outcome !== "dropped") plan = tried;
      if (tried.outcome !== "dropped") break;
    }
    this.plans.set(note, plan ?? { outcome: "dropped", reason: "no key" });
  }

  private sendMsOf({ startMs, velocity }: Note, key: Key): number {
    return startMs - keyLatencyMs(this.profile, key, Math.max(velocity, softestOf(this.profile, key)));
  }

  private merge(note: Note, key: Key): KeyPlan<T> | undefined {
    const isTwin = ({ atMs }: KeyStrike<T>): boolean => Math.abs(atMs - note.startMs) <= SAME_MOMENT_MS;
    // The search ends at a strike that was sent too early to be one.
    const earliestMs = note.startMs - this.longestLatencyMs - SAME_MOMENT_MS;
    const strike = this.coils.strikesOf(key).findLast((one) => one.sendMs < earliestMs || isTwin(one));
    if (!strike || !isTwin(strike)) return undefined;
    if (strike.notes.length < MOST_IN_VIEW) strike.notes.push(note);
    return { outcome: "merged", strike };
  }

  private strike(note: Note, key: Key, onTimeMs: number): KeyPlan<T> {
    const sendMs = this.coils.soonestMs(key, onTimeMs);
    const strike: KeyStrike<T> = {
      key,
      velocity: Math.max(note.velocity, softestOf(this.profile, key)),
      atMs: note.startMs,
      importance: this.importanceOf(note),
      sendMs,
      endMs: sendMs + this.profile.shortestMs,
      lateMs: sendMs - onTimeMs,
      notes: [note],
      issued: undefined,
    };
    const reason = this.coils.admit(strike);
    if (reason) return { outcome: "dropped", reason, key };
    return { outcome: key.note === note.note ? "played" : "folded", strike };
  }

  /** A note that did not fit may since have gained a twin that did, at another velocity. */
  private settle(note: Note): KeyPlan<T> | undefined {
    const plan = this.plans.get(note);
    this.plans.delete(note);
    this.importances.delete(note);
    return (plan?.outcome === "dropped" && plan.key && this.merge(note, plan.key)) || plan;
  }

  /** When the note-off should leave for the sound to end as written, if that is in view. */
  private wantedEndMs({ notes, atMs, sendMs }: KeyStrike<T>, horizonMs: number): number {
    let endMs = -Infinity;
    for (const note of notes) endMs = Math.max(endMs, note.endMs);
    return endMs > horizonMs ? Infinity : endMs - (this.profile.releaseMs ?? atMs - sendMs);
  }

  private issue(strike: KeyStrike<T>, tag: T): Command[] {
    const { key, velocity, sendMs, endMs } = strike;
    const [{ channel }, note, cue] = [this.profile, key.sends ?? key.note, ++this.cues];
    strike.issued = { cue, tag };
    return [
      { sendMs, message: { type: "noteon", channel, note, velocity } },
      { sendMs: endMs, message: noteOff(channel, note), cue },
    ];
  }

  private reissue({ key, endMs, issued }: KeyStrike<T>): KeyStep<T> | undefined {
    if (!issued) return undefined;
    const { cue, tag } = issued;
    const message = noteOff(this.profile.channel, key.sends ?? key.note);
    return { tag, commands: [{ sendMs: endMs, message, cue, replaces: cue }] };
  }
}
