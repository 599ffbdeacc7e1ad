/** Far less than any port can tell, and more than rounding. */
const APART_MS = 1e-4;

/**
 * Keeps messages in the sender's order while the estimate of its clock moves. Without this, a note-off could slip
 * behind the next strike of that note, or in front of its own.
 */
export class DueOrder {
  /** Sorted by both times. */
  private readonly placed: { theirMs: number; localMs: number }[] = [];

  /** Gives the time nearest to `estimateMs` that keeps the order. Real-time path. */
  place(theirMs: number, estimateMs: number): number {
    const at = this.firstWhere((each) => each.theirMs >= theirMs);
    const [before, after] = [this.placed[at - 1], this.placed[at]];
    if (after?.theirMs === theirMs) return after.localMs;
    const [earliestMs, latestMs] = [before?.localMs ?? -Infinity, after?.localMs ?? Infinity];
    const apartMs = Math.min(APART_MS, (latestMs - earliestMs) / 2);
    const localMs = Math.min(Math.max(estimateMs, earliestMs + apartMs), latestMs - apartMs);
    this.placed.splice(at, 0, { theirMs, localMs });
    return localMs;
  }

  forgetBefore(localMs: number): void {
    this.placed.splice(
      0,
      this.firstWhere((each) => each.localMs >= localMs),
    );
  }

  private firstWhere(test: (each: { theirMs: number; localMs: number }) => boolean): number {
    let [low, high] = [0, this.placed.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      const each = this.placed[middle];
      if (each && test(each)) high = middle;
      else low = middle + 1;
    }
    return low;
  }
}
