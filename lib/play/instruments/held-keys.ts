import { fromSlot, type MidiMessage, silencesChannel, slotOf } from "../../midi/message";

/** After this long, a note whose pitch is struck again is taken to have lost its note-off. */
const FORGET_AFTER_MS = 10_000;
/** In a legato run on one pitch, each note-off trails the next note-on by less than this. */
const LEGATO_MS = 60;

export interface HeldNote {
  readonly startMs: number;
  /** False once the note was dropped or lost its string. It stays held, to swallow its own note-off. */
  sounding: boolean;
}

interface Key<T> {
  notes: T[];
  /** Whether a note-off has come and still left a note waiting. */
  leftOver: boolean;
  /** Whether one of the waiting notes may never get a note-off. */
  suspect: boolean;
}

/**
 * Matches note-offs to note-ons, oldest first, so that overlapping notes of one pitch each keep their length. One lost
 * note-off would put that out of step for good, so once it looks lost, the next note-off ends the whole pitch.
 */
export class HeldKeys<T extends HeldNote> {
  private readonly keys = new Map<number, Key<T>>();

  press(channel: number, note: number, entry: T): void {
    const key = this.keys.get(slotOf(channel, note)) ?? { notes: [], leftOver: false, suspect: false };
    const isOld = (other: T): boolean => entry.startMs - other.startMs >= FORGET_AFTER_MS;
    key.notes = [...key.notes.filter((other) => other.sounding || !isOld(other)), entry];
    key.suspect = key.leftOver || key.notes.some(isOld);
    this.keys.set(slotOf(channel, note), key);
  }

  /** The notes that a note-off ends. */
  lift(channel: number, note: number, atMs: number): T[] {
    const key = this.keys.get(slotOf(channel, note));
    if (!key) return [];
    const endsAll = key.suspect && key.notes.every(({ startMs }) => atMs - startMs > LEGATO_MS);
    const ended = key.notes.splice(0, endsAll ? Infinity : 1);
    key.leftOver = key.notes.length > 0;
    return ended;
  }

  liftChannel(channel: number): T[] {
    const lifted = [...this.keys].filter(([id]) => fromSlot(id)[0] === channel);
    for (const [id] of lifted) this.keys.delete(id);
    return lifted.flatMap(([, key]) => key.notes);
  }

  /** The notes that a message ends, if it is a note-off or silences its channel. */
  endedBy(message: MidiMessage, atMs: number): T[] {
    if (message.type === "noteoff") return this.lift(message.channel, message.note, atMs);
    return silencesChannel(message) ? this.liftChannel(message.channel) : [];
  }

  clear(): void {
    this.keys.clear();
  }
}
