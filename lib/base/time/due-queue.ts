import type { Cancel, Clock } from "./clock";
import { Stalls } from "./stalls";

interface Entry {
  readonly dueMs: number;
  readonly order: number;
  run: (() => void) | undefined;
}

function precedes(a: Entry, b: Entry): boolean {
  return a.dueMs === b.dueMs ? a.order < b.order : a.dueMs < b.dueMs;
}

/** Runs work in order of due time, first come first served among equals, on a single timer. Real-time path. */
export class DueQueue {
  /** Each time that the timer wakes far too late is noticed here. */
  readonly stalls = new Stalls();
  private readonly heap: Entry[] = [];
  private added = 0;
  private waiting = 0;
  private timer: { atMs: number; setMs: number; cancel: Cancel } | undefined;

  constructor(readonly clock: Clock) {}

  get size(): number {
    return this.waiting;
  }

  add(dueMs: number, run: () => void): Cancel {
    const entry: Entry = { dueMs, order: this.added++, run };
    this.waiting++;
    this.push(entry);
    this.arm();
    return () => {
      if (!entry.run) return;
      entry.run = undefined;
      this.waiting--;
      this.arm();
    };
  }

  /** Runs everything that is due, without waiting for the timer. */
  flush(): void {
    try {
      for (let next = this.heap[0]; next && next.dueMs <= this.clock.nowMs(); next = this.heap[0]) {
        const { run } = next;
        this.pop();
        if (!run) continue;
        next.run = undefined;
        this.waiting--;
        run();
      }
    } finally {
      this.arm();
    }
  }

  private arm(): void {
    while (this.heap[0] && !this.heap[0].run) this.pop();
    const atMs = this.heap[0]?.dueMs;
    if (atMs === this.timer?.atMs) return;
    this.timer?.cancel();
    this.timer =
      atMs === undefined
        ? undefined
        : { atMs, setMs: this.clock.nowMs(), cancel: this.clock.setTimer(atMs, this.wake) };
  }

  private readonly wake = (): void => {
    if (this.timer) this.stalls.notice(Math.max(this.timer.atMs, this.timer.setMs), this.clock.nowMs());
    this.timer = undefined;
    this.flush();
  };

  private push(entry: Entry): void {
    let at = this.heap.length;
    while (at > 0) {
      const parentAt = (at - 1) >> 1;
      const parent = this.heap[parentAt];
      if (!parent || precedes(parent, entry)) break;
      this.heap[at] = parent;
      at = parentAt;
    }
    this.heap[at] = entry;
  }

  private pop(): void {
    const last = this.heap.pop();
    if (!last || this.heap.length === 0) return;
    let at = 0;
    for (;;) {
      const [left, right] = [this.heap[2 * at + 1], this.heap[2 * at + 2]];
      const child = left && right && precedes(right, left) ? right : left;
      if (!child || precedes(last, child)) break;
      this.heap[at] = child;
      at = 2 * at + (child === left ? 1 : 2);
    }
    this.heap[at] = last;
  }
}
