import { after, type Cancel, type Clock, monotonicMs } from "./clock";

/** A process that wakes from a long sleep may wait a whole scheduler tick, often 4 ms, for a core. So it wakes early. */
const APPROACH_MS = 5;
/** The event loop turns between naps, so input is still stamped within one nap of its arrival. */
const NAP_MS = 0.05;
/** Waking from a nap takes the kernel a moment, so the last stretch is spun. A longer spin only keeps a core from others. */
const SPIN_MS = 0.1;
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
const SYSTEM: SystemTimers = {
  nowMs: monotonicMs,
  after,
  nap: (waitMs) => void Atomics.wait(pillow, 0, 0, waitMs),
};

/** Sleeps, naps, then spins. It blocks its thread briefly, so it belongs in the I/O process only. Real-time path. */
export class PreciseClock implements Clock {
  /** How much a timer and a nap may overrun by waiting for the system's next tick. Zero where that is fine enough. */
  private timerTickMs = 0;
  private napTickMs = 0;

  constructor(private readonly system: SystemTimers = SYSTEM) {}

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

  setTimer(atMs: number, fire: () => void): Cancel {
    const { system } = this;
    let cancel: Cancel;
    const sleep = (): void => {
      cancel = system.after(Math.floor(atMs - system.nowMs() - APPROACH_MS - this.timerTickMs), approach);
    };
    const approach = (): void => {
      const spareMs = atMs - system.nowMs() - SPIN_MS;
      if (spareMs > 0) {
        // A nap may last into the tick after next. With no time for that, the event loop turns without rest.
        if (spareMs > 2 * this.napTickMs) system.nap(Math.min(NAP_MS, spareMs));
        sleep();
        return;
      }
      while (system.nowMs() < atMs);
      fire();
    };
    sleep();
    return () => cancel();
  }

  private adopt(timerMs: number): void {
    if (timerMs > COARSE_TIMER_MS) {
      this.timerTickMs = this.napTickMs = timerMs;
      return;
    }
    // Windows at its finest ticks each millisecond, which is enough for a timer but not for a nap.
    const napsMs = Array.from({ length: SAMPLES }, () => {
      const fromMs = this.system.nowMs();
      this.system.nap(NAP_MS);
      return this.system.nowMs() - fromMs;
    });
    const napMs = Math.min(...napsMs.slice(1));
    if (napMs > COARSE_NAP_MS) this.napTickMs = napMs;
  }
}

export const preciseClock = new PreciseClock();
