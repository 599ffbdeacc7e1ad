import { after, type Cancel, type Clock, monotonicMs } from "./clock";

/** How the last stretch before a deadline is passed. */
export interface Approach {
  /** The event loop's timer, which counts whole milliseconds, is set for the last one that is this long before. */
  earlyMs: number;
  /** The event loop turns between naps, so input is still stamped within one nap of its arrival. */
  napMs: number;
  /** The same, while input is expected. */
  listeningNapMs: number;
  /** Waking from a nap takes the kernel a moment, so the very end is spun. A longer spin only keeps a core from others. */
  spinMs: number;
}

export const APPROACHES = {
  /** A process that wakes from a long sleep may wait a whole scheduler tick, often 4 ms, for a core. So it wakes early. */
  ordinary: { earlyMs: 5.5, napMs: 0.05, listeningNapMs: 0.05, spinMs: 0.1 },
  /**
   * It gets a core as it wakes, so it takes one nap, of 2 ms at most. The kernel thread that carries its bytes on
   * may still wait for a tick behind other programs, and more naps, before or after, do not cure that.
   */
  realtime: { earlyMs: 1.2, napMs: Infinity, listeningNapMs: 0.1, spinMs: 0 },
} as const satisfies Record<string, Approach>;

const PROBING_NAP_MS = 0.05;
/** A 1 ms timer that always takes longer than this waits for a coarse tick, such as Windows's 15.6 ms. */
const COARSE_TIMER_MS = 3;
const COARSE_NAP_MS = 0.5;
/** The shortest of these counts, so a busy start is not taken for a coarse tick. */
const SAMPLES = 8;

/** The ways of waiting that the operating system offers. */
export interface SystemTimers {
  nowMs(): number;
  after(waitMs: number, run: () => void): Cancel;
  /** Blocks the thread. */
  nap(waitMs: number): void;
}

const pillow = new Int32Array(new SharedArrayBuffer(4));
export const SYSTEM_TIMERS: SystemTimers = {
  nowMs: monotonicMs,
  after,
  nap: (waitMs) => void Atomics.wait(pillow, 0, 0, waitMs),
};

/** Sleeps, naps, then spins. It blocks its thread briefly, so it belongs in the I/O process only. Real-time path. */
export class PreciseClock implements Clock {
  /** How much a timer and a nap may overrun by waiting for the system's next tick. Zero where that is fine enough. */
  private timerTickMs = 0;
  private napTickMs = 0;
  private readonly deadlines = new Set<{ atMs: number }>();
  private listeningUntilMs = -Infinity;
  approach: Approach = APPROACHES.ordinary;

  constructor(private readonly system: SystemTimers = SYSTEM_TIMERS) {}

  nowMs(): number {
    return this.system.nowMs();
  }

  /** Finds the system's tick, in the background. Waits that follow one another each last a whole tick. */
  measureTick(): void {
    const { system } = this;
    const timersMs: number[] = [];
    const sample = (): void => {
      const fromMs = system.nowMs();
      system.after(1, () => {
        if (timersMs.push(system.nowMs() - fromMs) <= SAMPLES) sample();
        // The first began somewhere within a tick.
        else this.adopt(Math.min(...timersMs.slice(1)));
      });
    };
    sample();
  }

  /** Keeps naps short until then, so that input is stamped as it arrives. */
  listenUntil(untilMs: number): void {
    this.listeningUntilMs = Math.max(this.listeningUntilMs, untilMs);
  }

  setTimer(atMs: number, fire: () => void): Cancel {
    const { system, deadlines } = this;
    const deadline = { atMs };
    let cancel: Cancel;
    const sleep = (): void => {
      const wakeMs = atMs - this.approach.earlyMs - this.timerTickMs;
      cancel = system.after(Math.floor(wakeMs) - Math.floor(system.nowMs()), approach);
    };
    const approach = (): void => {
      const spinFromMs = atMs - this.approach.spinMs;
      if (system.nowMs() < spinFromMs) this.nap();
      if (system.nowMs() < spinFromMs) {
        sleep();
        return;
      }
      while (system.nowMs() < atMs);
      deadlines.delete(deadline);
      fire();
    };
    deadlines.add(deadline);
    sleep();
    return () => {
      deadlines.delete(deadline);
      cancel();
    };
  }

  /** A nap holds up every timer, so it ends in time for the first. */
  private nap(): void {
    let firstMs = Infinity;
    for (const { atMs } of this.deadlines) firstMs = Math.min(firstMs, atMs);
    const [nowMs, { napMs, listeningNapMs, spinMs }] = [this.system.nowMs(), this.approach];
    const spareMs = firstMs - nowMs - spinMs;
    // A nap may last into the tick after next. With no time for that, the event loop turns without rest.
    if (spareMs > 2 * this.napTickMs)
      this.system.nap(Math.min(nowMs < this.listeningUntilMs ? listeningNapMs : napMs, spareMs));
  }

  private adopt(timerMs: number): void {
    if (timerMs > COARSE_TIMER_MS) {
      this.timerTickMs = this.napTickMs = timerMs;
      return;
    }
    // Windows at its finest ticks each millisecond, which is enough for a timer but not for a nap.
    const napsMs = Array.from({ length: SAMPLES }, () => {
      const fromMs = this.system.nowMs();
      this.system.nap(PROBING_NAP_MS);
      return this.system.nowMs() - fromMs;
    });
    const napMs = Math.min(...napsMs.slice(1));
    if (napMs > COARSE_NAP_MS) this.napTickMs = napMs;
  }
}

export const preciseClock = new PreciseClock();
