import type { Clock } from "../../base/time/clock";

/**
 * Gives the wall clock less the monotonic one. The wall clock counts whole milliseconds, so each reading only bounds
 * that. Moving no further than the bounds demand closes in on it, keeps time tags in order, and follows a clock that is set.
 */
export function wallOffset(clock: Clock, wallNowMs: () => number): () => number {
  let offsetMs = -Infinity;
  return () => {
    const [beforeMs, wallMs, afterMs] = [clock.nowMs(), wallNowMs(), clock.nowMs()];
    return (offsetMs = Math.min(Math.max(offsetMs, wallMs - afterMs), wallMs + 1 - beforeMs));
  };
}
