import { after, type Cancel, type Clock, monotonicMs } from "./clock";

/** A process that wakes from a long sleep may wait a whole scheduler tick, often 4 ms, for a core. So it wakes early. */
const APPROACH_MS = 5;
/** The event loop turns between naps, so input is still stamped within one nap of its arrival. */
const NAP_MS = 0.05;
/** Waking from a nap takes the kernel a moment, so the last stretch is spun. A longer spin only keeps a core from others. */
const SPIN_MS = 0.1;

const pillow = new Int32Array(new SharedArrayBuffer(4));

/** Sleeps, naps, then spins. It blocks its thread briefly, so it belongs in the I/O process only. Real-time path. */
export const preciseClock: Clock = {
  nowMs: monotonicMs,
  setTimer(atMs, fire) {
    let cancel: Cancel;
    const sleep = (): void => {
      cancel = after(Math.floor(atMs - monotonicMs() - APPROACH_MS), approach);
    };
    const approach = (): void => {
      const remainingMs = atMs - monotonicMs();
      if (remainingMs > SPIN_MS) {
        Atomics.wait(pillow, 0, 0, Math.min(NAP_MS, remainingMs - SPIN_MS));
        sleep();
        return;
      }
      while (monotonicMs() < atMs);
      fire();
    };
    sleep();
    return () => cancel();
  },
};
