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
  private readonly waiting = new Map<string | symbol, Set<Cancel>>();
  private readonly uncued = Symbol();

  constructor(private readonly queue: DueQueue) {}

  /** Real-time path. */
  add(dueMs: number, run: () => void, { cue, replaces }: Cues = {}): void {
    if (replaces !== undefined) this.withdraw(replaces);
    const key = cue ?? this.uncued;
    const fellows = this.waiting.get(key) ?? new Set();
    const cancel = this.queue.add(dueMs, () => {
      run();
      fellows.delete(cancel);
      if (fellows.size === 0 && cue !== undefined) this.waiting.delete(key);
    });
    this.waiting.set(key, fellows.add(cancel));
  }

  clear(): void {
    for (const key of this.waiting.keys()) this.withdraw(key);
  }

  private withdraw(key: string | symbol): void {
    for (const cancel of this.waiting.get(key) ?? []) cancel();
    this.waiting.delete(key);
  }
}
