export type Cancel = () => void;

/** All times are milliseconds on one monotonic scale. */
export interface Clock {
  nowMs(): number;
  /** Calls `fire` once: never before `atMs`, and never from inside this call. */
  setTimer(atMs: number, fire: () => void): Cancel;
}

/** The time of `process.hrtime`, which every process on the machine shares and which the wall clock cannot move. */
export function monotonicMs(): number {
  const [seconds, nanoseconds] = process.hrtime();
  return seconds * 1e3 + nanoseconds / 1e6;
}

/** Calls `run` from the event loop, about `waitMs` from now. */
export function after(waitMs: number, run: () => void): Cancel {
  if (waitMs <= 0) {
    const immediate = setImmediate(run);
    return () => clearImmediate(immediate);
  }
  const timeout = setTimeout(run, Math.ceil(waitMs));
  return () => clearTimeout(timeout);
}

/** Good to about a millisecond, and polite to an event loop that others share. */
export const eventLoopClock: Clock = {
  nowMs: monotonicMs,
  setTimer(atMs, fire) {
    // Node's timers count whole milliseconds, so one can wake early.
    const check = (): void => {
      const remainingMs = atMs - monotonicMs();
      if (remainingMs > 0) cancel = after(remainingMs, check);
      else fire();
    };
    let cancel = after(atMs - monotonicMs(), check);
    return () => cancel();
  },
};
