import type { Cancel, Clock } from "./clock";

/** After a stall of the event loop, timers run before the bytes that arrived meanwhile have been read. */
const GRACE_MS = 100;

/** Calls back when a board or a process has had its time to answer. */
export class Watchdog {
  private cancel: Cancel | undefined;

  constructor(private readonly clock: Clock) {}

  get isWaiting(): boolean {
    return this.cancel !== undefined;
  }

  /** Replaces any earlier wait. */
  wait(waitMs: number, expired: () => void): void {
    this.clear();
    this.cancel = this.clock.setTimer(this.clock.nowMs() + waitMs - GRACE_MS, () => {
      this.cancel = this.clock.setTimer(this.clock.nowMs() + GRACE_MS, expired);
    });
  }

  clear(): void {
    this.cancel?.();
    this.cancel = undefined;
  }
}
