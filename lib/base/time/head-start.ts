import { clamp } from "../numbers";
import type { Cancel, Clock } from "./clock";

const STEP_MS = 0.005;
/** Less than one byte takes on a MIDI cable (0.32 ms). */
const LONGEST_MS = 0.2;

/** A clock that runs ahead by as long as a write takes, so that writes end, not begin, at their due time. */
export class HeadStart implements Clock {
  private aheadMs = 0;

  constructor(private readonly clock: Clock) {}

  nowMs(): number {
    return this.clock.nowMs() + this.aheadMs;
  }

  setTimer(atMs: number, fire: () => void): Cancel {
    return this.clock.setTimer(atMs - this.aheadMs, fire);
  }

  /** Steps towards each write's length, and so settles on their median, which one slow write cannot upset. */
  timed<T>(write: () => T): T {
    const startMs = this.clock.nowMs();
    const result = write();
    const gapMs = this.clock.nowMs() - startMs - this.aheadMs;
    this.aheadMs = Math.min(LONGEST_MS, this.aheadMs + clamp(gapMs, -STEP_MS, STEP_MS));
    return result;
  }
}
