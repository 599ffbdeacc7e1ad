/** After this long, a note that no longer sounds stops waiting for a note-off that may have been lost. */
const FORGET_AFTER_MS = 10_000;

export interface HeldNote {
  readonly startMs: number;
  /** False once the note was dropped or lost its string. It stays held, to swallow its own note-off. */
  sounding: boolean;
}

/** Matches note-offs to note-ons, oldest first, so that overlapping notes of one pitch each keep their length. */
export class HeldKeys<T extends HeldNote> {
  private readonly held = new Map<number, T[]>();

  press(channel: number, note: number, entry: T): void {
    const key = channel * 128 + note;
    const earlier = this.held.get(key) ?? [];
    const waiting = earlier.filter((other) => other.sounding || entry.startMs - other.startMs < FORGET_AFTER_MS);
    this.held.set(key, [...waiting, entry]);
  }

  lift(channel: number, note: number): T | undefined {
    return this.held.get(channel * 128 + note)?.shift();
  }

  liftChannel(channel: number): T[] {
    return [...this.held].flatMap(([key, entries]) => (key >> 7 === channel ? entries.splice(0) : []));
  }

  clear(): void {
    this.held.clear();
  }
}
