import type { Cancel } from "./clock";
import type { DueQueue } from "./due-queue";

/**
 * Lets a planner take back a message that it has already handed over: one that `replaces` a cue withdraws whatever
 * still waits under that `cue`.
 */
export interface Cues {
  cue?: string;
  replaces?: string;
}

/** One owner's share of a due-time queue, which it can clear without touching anyone else's. */
export class Schedule {
  private readonly waiting = new Map<string | symbol, Map<Cancel, number>>();
  private readonly uncued = Symbol();
  private total = 0;

  constructor(private readonly queue: DueQueue) {}

  /** Of all that waits. */
  get weight(): number {
    return this.total;
  }

  /** Real-time path. */
  add(dueMs: number, run: () => void, { cue, replaces }: Cues = {}, weight = 1): void {
    if (replaces !== undefined) this.withdraw(replaces);
    const key = cue ?? this.uncued;
    const fellows = this.waiting.get(key) ?? new Map<Cancel, number>();
    const cancel = this.queue.add(dueMs, () => {
      this.total -= weight;
      fellows.delete(cancel);
      if (fellows.size === 0 && cue !== undefined) this.waiting.delete(key);
      run();
    });
    this.total += weight;
    this.waiting.set(key, fellows.set(cancel, weight));
  }

  clear(): void {
    for (const key of this.waiting.keys()) this.withdraw(key);
  }

  private withdraw(key: string | symbol): void {
    for (const [cancel, weight] of this.waiting.get(key) ?? []) {
      cancel();
      this.total -= weight;
    }
    this.waiting.delete(key);
  }
}
