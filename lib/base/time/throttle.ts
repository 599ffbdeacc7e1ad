import type { Cancel, Clock } from "./clock";

/** Passes the first value on at once. After that, at most one per interval: the latest, with how many it stands for. */
export class Throttle<T> {
  private held: { value: T; count: number } | undefined;
  private cancelTimer: Cancel | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly intervalMs: number,
    private readonly deliver: (value: T, count: number) => void,
  ) {}

  offer(value: T): void {
    this.held = { value, count: (this.held?.count ?? 0) + 1 };
    if (!this.cancelTimer) this.release();
  }

  /** Delivers what is held, and leaves no timer running. */
  flush(): void {
    const { held } = this;
    this.cancel();
    if (held) this.deliver(held.value, held.count);
  }

  cancel(): void {
    this.cancelTimer?.();
    this.cancelTimer = undefined;
    this.held = undefined;
  }

  private release(): void {
    const { held } = this;
    this.held = undefined;
    this.cancelTimer = held && this.clock.setTimer(this.clock.nowMs() + this.intervalMs, () => this.release());
    if (held) this.deliver(held.value, held.count);
  }
}
