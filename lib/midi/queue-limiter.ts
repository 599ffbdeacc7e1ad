import type { Cancel, Clock } from "../base/time/clock";
import { endedBy } from "./holds";
import type { MidiMessage } from "./message";

/** How many messages may wait at one node or port. */
export const QUEUE_LIMIT = 100_000;
/** Node-RED's own queue cannot be seen. So a node is taken to work off this many a second, and the rest to wait. */
export const STEADY_PER_SECOND = 20_000;
/** Long enough for whatever is going round a feedback loop to come back and be dropped. */
const SHUT_MS = 1000;
const DRAIN_EVERY_MS = 100;
const LONGEST_TURN_MS = 250;
/** A trickle is worth no timer. */
const DRAIN_FROM = 100;
const REOPEN_AT = 0.9 * QUEUE_LIMIT;
/** Enough for a note that was struck again before its end. Without a cap, a loop would live on in its note-offs. */
const ENDINGS_EACH = 4;

/** A message's share of a queue: a long SysEx counts once for every 100 bytes. */
export const weightOf = (bytes: readonly number[]): number => Math.ceil(bytes.length / 100);

/** Keeps a queue within its limit. While it is shut, only what ends a sound gets through. */
export class QueueLimiter {
  private excess = 0;
  private cancelDrain: Cancel | undefined;
  private shut: { endings: Map<number, number>; cancel: Cancel } | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly waiting: () => number,
  ) {}

  /** Counts a message, and says whether it is let in. Real-time path. */
  admits(): boolean {
    const isFull = this.level() >= QUEUE_LIMIT;
    this.excess = Math.min(this.excess + 1, QUEUE_LIMIT);
    if (this.excess >= DRAIN_FROM) this.cancelDrain ??= this.drainLater();
    if (isFull) this.shut ??= { endings: new Map(), cancel: this.lookAgain() };
    return !this.shut;
  }

  /** Whether a message that was not admitted gets through all the same. */
  spares(message: MidiMessage): boolean {
    const key = endedBy(message);
    if (key === undefined) return false;
    const count = (this.shut?.endings.get(key) ?? 0) + 1;
    this.shut?.endings.set(key, count);
    return count <= ENDINGS_EACH;
  }

  /** For when the queue has been emptied. */
  open(): void {
    this.shut?.cancel();
    this.cancelDrain?.();
    this.shut = this.cancelDrain = undefined;
    this.excess = 0;
  }

  private level(): number {
    return Math.max(this.excess, this.waiting());
  }

  /** By a timer, not by the time that has passed: a flood that slows the event loop must not excuse itself by that. */
  private drainLater(): Cancel {
    const fromMs = this.clock.nowMs();
    return this.clock.setTimer(fromMs + DRAIN_EVERY_MS, () => {
      const passedMs = Math.min(this.clock.nowMs() - fromMs, LONGEST_TURN_MS);
      this.excess = Math.max(0, this.excess - (passedMs * STEADY_PER_SECOND) / 1000);
      this.cancelDrain = this.excess > 0 ? this.drainLater() : undefined;
    });
  }

  private lookAgain(): Cancel {
    return this.clock.setTimer(this.clock.nowMs() + SHUT_MS, () => {
      if (this.shut && this.level() > REOPEN_AT) this.shut.cancel = this.lookAgain();
      else this.shut = undefined;
    });
  }
}
