/** Work that is this late was held up by a fault, not by a busy moment. */
export const STALL_MS = 500;
/** After a stall, only what is this fresh is still played. Anything more would be a burst. */
export const FRESH_MS = 50;

/** Remembers the latest stall, so that all that piled up in it is known to be stale, and not only the oldest part. */
export class Stalls {
  private fromMs = Infinity;
  private toMs = -Infinity;

  /** Tells of work that was expected at one time and is done at another. Real-time path. */
  notice(expectedMs: number, nowMs: number): void {
    if (nowMs - expectedMs <= STALL_MS) return;
    this.fromMs = expectedMs > this.toMs ? expectedMs : Math.min(this.fromMs, expectedMs);
    this.toMs = nowMs;
  }

  /** A message that is late for any other reason, such as a delay node that knows nothing of `due`, is not stale. */
  isStale(dueMs: number, nowMs: number): boolean {
    // What piled up comes soon after the stall, which may have begun a little before anything waited for it.
    const isPiledUp = nowMs <= this.toMs + STALL_MS && dueMs >= this.fromMs - STALL_MS && dueMs <= this.toMs;
    return isPiledUp && nowMs - dueMs > FRESH_MS;
  }
}
