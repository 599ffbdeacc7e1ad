/** What has been written and not yet planned, in order of time, with each note's end once it is known. */
import { type MidiMessage, silencesChannel } from "../../midi/message";
import { type HeldNote, HeldKeys } from "../instruments/held-keys";
import type { WrittenNote } from "./importance";
import { movesPedal } from "./sustain-pedal";

export interface Note extends WrittenNote, HeldNote {
  readonly velocity: number;
}

export interface Entry<T> {
  readonly message: MidiMessage;
  readonly atMs: number;
  readonly tag: T;
  /** Set if the message starts one. */
  readonly note: Note | undefined;
}

/** Entries that have been taken are cleared away in lots of this many. */
const LOT = 1024;

export class NoteWindow<T> {
  private entries: Entry<T>[] = [];
  private first = 0;
  private readonly held = new HeldKeys<Note>();

  /** With `hasLengths` false, as for a fixed pulse, note-offs are only noted. */
  constructor(private readonly hasLengths: boolean) {}

  get size(): number {
    return this.entries.length - this.first;
  }

  at(index: number): Entry<T> | undefined {
    return this.entries[this.first + index];
  }

  /** A note-on of velocity 0 must already have become a note-off. */
  add(message: MidiMessage, atMs: number, tag: T, isDownbeat: boolean): void {
    if (message.type === "noteon") {
      const { velocity } = message;
      // As it is not `sounding`, it is forgotten in time if its note-off never comes.
      const note = { note: message.note, velocity, startMs: atMs, endMs: Infinity, isDownbeat, sounding: false };
      this.held.press(message.channel, message.note, note);
      this.insert({ message, atMs, tag, note });
    } else if (message.type === "noteoff" || silencesChannel(message)) {
      const ended = this.held.endedBy(message, atMs);
      for (const note of ended) note.endMs = Math.max(atMs, note.startMs);
      if (this.hasLengths && ended.length > 0) this.insert({ message, atMs, tag, note: undefined });
    } else if (movesPedal(message)) this.insert({ message, atMs, tag, note: undefined });
  }

  /** Takes out the entries up to `untilMs`. */
  take(untilMs: number): Entry<T>[] {
    const from = this.first;
    while ((this.entries[this.first]?.atMs ?? Infinity) <= untilMs) this.first++;
    const taken = this.entries.slice(from, this.first);
    if (this.first >= LOT && this.first >= this.size) [this.entries, this.first] = [this.entries.slice(this.first), 0];
    return taken;
  }

  clear(): void {
    [this.entries, this.first] = [[], 0];
    this.held.clear();
  }

  /** A player runs ahead of a keyboard, so entries do not always arrive in order. */
  private insert(entry: Entry<T>): void {
    let place = this.entries.length;
    while (place > this.first && (this.entries[place - 1]?.atMs ?? 0) > entry.atMs) place--;
    this.entries.splice(place, 0, entry);
  }
}
