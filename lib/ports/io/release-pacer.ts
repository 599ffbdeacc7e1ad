import { clamp } from "../../base/numbers";
import type { Cancel, Clock } from "../../base/time/clock";
import { encode } from "../../midi/message";
import { PANIC_MESSAGES } from "../../midi/sounding";

/** An Arduino's receive buffer has 64 bytes. This many messages fill three quarters of it. */
const AT_ONCE = 16;
/** A third of a MIDI cable's pace, which leaves a sketch time to act on each message. */
const EACH_MS = 3;
/** A late or coarse timer is made up for by this many messages at most. */
const MOST_IN_A_TURN = 6;
/** More note-offs than this do not wait, so that no stop takes over half a second. */
const MOST_WAITING = 100;

export const PANIC_BYTES: readonly (readonly number[])[] = PANIC_MESSAGES.map(encode);

/** Writes what a stop or a panic sends no faster than a small board can take it, and note-offs before all else. */
export class ReleasePacer {
  private endings: (readonly number[])[] = [];
  private panicBytes: (readonly number[])[] = [];
  /** When the board will have worked off what it has been sent. */
  private clearAtMs = -Infinity;
  private cancelTurn: Cancel | undefined;
  private readonly awaiting: (() => void)[] = [];

  constructor(
    private readonly clock: Clock,
    private readonly write: (bytes: readonly number[]) => void,
  ) {}

  get isBusy(): boolean {
    return this.endings.length + this.panicBytes.length > 0;
  }

  get hasEndings(): boolean {
    return this.endings.length > 0;
  }

  /** Before a new message, its channel has its share of a panic, which would otherwise cut it off. Real-time path. */
  makeWayFor([status = 0]: readonly number[]): void {
    if (this.panicBytes.length === 0 || status >= 0xf0) return;
    const isOwn = ([other = 0]: readonly number[]): boolean => other % 16 === status % 16;
    const own = this.panicBytes.filter(isOwn);
    this.panicBytes = this.panicBytes.filter((bytes) => !isOwn(bytes));
    for (const bytes of own) this.write(bytes);
  }

  end(bytes: readonly number[]): void {
    this.endings.push(bytes);
    if (this.endings.length > MOST_WAITING || (this.endings.length === 1 && this.hasRoom)) this.writeNext();
    this.turnLater();
  }

  /** It begins a moment later, behind the note-offs of the port's other senders, whose panics it stands for too. */
  panic(): void {
    this.panicBytes = [...PANIC_BYTES];
    this.turnLater();
  }

  /** Resolves once nothing waits. */
  async finished(): Promise<void> {
    if (this.isBusy) await new Promise<void>((resolve) => this.awaiting.push(resolve));
  }

  clear(): void {
    this.cancelTurn?.();
    this.cancelTurn = undefined;
    this.endings = [];
    this.panicBytes = [];
    for (const resolve of this.awaiting.splice(0)) resolve();
  }

  private get hasRoom(): boolean {
    return Math.round((this.clearAtMs - this.clock.nowMs()) / EACH_MS) < AT_ONCE;
  }

  private writeNext(): void {
    const bytes = this.endings.shift() ?? this.panicBytes.shift();
    if (!bytes) return;
    const nowMs = this.clock.nowMs();
    this.clearAtMs = clamp(this.clearAtMs + EACH_MS, nowMs + EACH_MS, nowMs + AT_ONCE * EACH_MS);
    this.write(bytes);
  }

  private turnLater(): void {
    if (this.cancelTurn || !this.isBusy) return;
    const fromMs = this.clock.nowMs();
    this.cancelTurn = this.clock.setTimer(fromMs + EACH_MS, () => {
      this.cancelTurn = undefined;
      const count = clamp(Math.floor((this.clock.nowMs() - fromMs) / EACH_MS), 1, MOST_IN_A_TURN);
      for (let n = 0; n < count; n++) this.writeNext();
      if (this.isBusy) this.turnLater();
      else this.clear();
    });
  }
}
