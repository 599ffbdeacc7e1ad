import { type MidiMessage, normalised, slotOf } from "../../midi/message";

/** A message, and when it is due. `cue` and `replaces` let a later note take back a note-off that was put off. */
export interface Retimed {
  message: MidiMessage;
  dueMs: number;
  cue?: number;
  replaces?: number;
}

/** Puts off each note-off that comes too soon after its note-on for a relay or a solenoid to have moved. */
export class ShortNotes {
  private readonly keys = new Map<number, { onMs: number; putOff: Retimed[] }>();
  private cues = 0;

  constructor(private readonly shortestMs: number) {}

  /** What to send in this message's place. */
  follow(message: MidiMessage, dueMs: number): Retimed[] {
    const note = normalised(message);
    if (note.type !== "noteon" && note.type !== "noteoff") return [{ message, dueMs }];
    const slot = slotOf(note.channel, note.note);
    const key = this.keys.get(slot);
    if (note.type === "noteon") {
      this.keys.set(slot, { onMs: dueMs, putOff: [] });
      // A note-off that was put off past this note would end it, so it goes just before.
      const overtaken = key?.putOff.filter((off) => off.dueMs > dueMs) ?? [];
      return [...overtaken.map((off) => ({ message: off.message, dueMs, replaces: off.cue })), { message, dueMs }];
    }
    if (!key || dueMs >= key.onMs + this.shortestMs) return [{ message, dueMs }];
    const off = { message, dueMs: key.onMs + this.shortestMs, cue: ++this.cues };
    key.putOff.push(off);
    return [off];
  }

  clear(): void {
    this.keys.clear();
  }
}
