import { noteOff } from "../../midi/message";
import type { Cancel, Clock } from "../../base/time/clock";
import { channelFor, type Mixer } from "./mixer";
import type { Member } from "./outputs";

/** A browser may go away with a key down. */
const LONGEST_NOTE_MS = 4000;

/** A visitor's turn at one instrument. It is over when no key has been touched for a while. */
export class VisitorTurn {
  private readonly held = new Map<number, Cancel>();
  private cancelLeaving: Cancel | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly mixer: Mixer,
    private readonly member: Member,
    private readonly patienceMs: () => number,
    private readonly left: () => void,
  ) {}

  /** A velocity of 0 lifts the key. */
  key(note: number, velocity: number, atMs: number): void {
    if (velocity === 0 && !this.held.has(note)) return;
    this.lift(note, atMs);
    if (velocity > 0) {
      this.mixer.playLive(this.member.id, { type: "noteon", channel: channelFor(this.member), note, velocity }, atMs);
      const endMs = atMs + LONGEST_NOTE_MS;
      this.held.set(
        note,
        this.clock.setTimer(endMs, () => this.lift(note, endMs)),
      );
    }
    this.cancelLeaving?.();
    this.cancelLeaving = this.clock.setTimer(atMs + this.patienceMs(), this.left);
  }

  end(): void {
    this.cancelLeaving?.();
    for (const cancel of this.held.values()) cancel();
    this.mixer.cut([this.member.id]);
  }

  private lift(note: number, atMs: number): void {
    this.held.get(note)?.();
    if (this.held.delete(note)) this.mixer.playLive(this.member.id, noteOff(channelFor(this.member), note), atMs);
  }
}
