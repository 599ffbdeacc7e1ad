import { noteOff } from "../../midi/message";
import type { Cancel, Clock } from "../../base/time/clock";
import type { Mixer } from "./mixer";

/** A browser may go away with a key down. */
const LONGEST_NOTE_MS = 4000;

/** A visitor's turn at the bass. It is over when no key has been touched for a while. */
export class VisitorTurn {
  private readonly held = new Map<number, Cancel>();
  private cancelLeaving: Cancel | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly mixer: Mixer,
    private readonly patienceMs: () => number,
    private readonly left: () => void,
  ) {}

  /** A velocity of 0 lifts the key. */
  key(note: number, velocity: number, atMs: number): void {
    if (velocity === 0 && !this.held.has(note)) return;
    this.lift(note, atMs);
    if (velocity > 0) {
      this.mixer.playLive("bass", { type: "noteon", channel: 1, note, velocity }, atMs);
      const endMs = atMs + LONGEST_NOTE_MS;
      this.held.set(
        note,
        this.clock.setTimer(endMs, () => this.lift(note, endMs)),
      );
    }
    this.cancelLeaving?.();
    this.cancelLeaving = this.clock.setTimer(atMs + this.patienceMs(), this.left);
  }

  /** Its notes are left for the mixer to cut. */
  end(): void {
    this.cancelLeaving?.();
    for (const cancel of this.held.values()) cancel();
  }

  private lift(note: number, atMs: number): void {
    this.held.get(note)?.();
    if (this.held.delete(note)) this.mixer.playLive("bass", noteOff(1, note), atMs);
  }
}
