import type { Strike } from "../../ports/io/protocol";

export interface Comparison {
  originMs: number;
  /** How much later the first instrument sounded than the second, beyond any gap that was written. */
  apartMs: number;
}

export interface SyncSummary {
  notes: number;
  /** Signed, like `apartMs`. */
  meanMs: number;
  meanApartMs: number;
  worstMs: number;
  withinTolerance: number;
}

/** Notes written further apart than this are not heard as playing together. */
const WINDOW_MS = 1000;
/** The most that one instrument's messages are expected to trail the other's. */
const MEMORY_MS = 60_000;

const lagOf = (strike: Strike): number => strike.soundsAtMs - strike.originMs;

/** Compares each note of one instrument with the note of another that was written nearest to it. */
export class SyncGauge {
  private waiting: Strike[] = [];
  private references: Strike[] = [];
  private sums = { notes: 0, signedMs: 0, apartMs: 0, worstMs: 0, within: 0 };

  constructor(
    private readonly toleranceMs: number,
    private readonly onComparison: (comparison: Comparison) => void,
  ) {}

  get summary(): SyncSummary | undefined {
    const { notes, signedMs, apartMs, worstMs, within } = this.sums;
    if (notes === 0) return undefined;
    return { notes, meanMs: signedMs / notes, meanApartMs: apartMs / notes, worstMs, withinTolerance: within };
  }

  first(strike: Strike): void {
    this.waiting.push(strike);
    this.compareUpTo(Math.max(this.references.at(-1)?.originMs ?? -Infinity, strike.originMs - MEMORY_MS));
  }

  second(strike: Strike): void {
    this.references.push(strike);
    while (strike.originMs - (this.references[0]?.originMs ?? Infinity) > MEMORY_MS) this.references.shift();
    this.compareUpTo(strike.originMs);
  }

  /** Compares what is left, gives the summary, and starts again. */
  finish(): SyncSummary | undefined {
    this.compareUpTo(Infinity);
    const { summary } = this;
    this.references = [];
    this.sums = { notes: 0, signedMs: 0, apartMs: 0, worstMs: 0, within: 0 };
    return summary;
  }

  /** A note waits until a reference at or after it is known, since only then is the nearest one certain. */
  private compareUpTo(originMs: number): void {
    const ready = this.waiting.filter((strike) => strike.originMs <= originMs);
    this.waiting = this.waiting.filter((strike) => strike.originMs > originMs);
    for (const strike of ready) {
      const gapMs = (other: Strike): number => Math.abs(other.originMs - strike.originMs);
      const [nearest] = this.references
        .filter((other) => gapMs(other) <= WINDOW_MS)
        .sort((a, b) => gapMs(a) - gapMs(b));
      if (nearest) this.record({ originMs: strike.originMs, apartMs: lagOf(strike) - lagOf(nearest) });
    }
  }

  private record(comparison: Comparison): void {
    const { sums } = this;
    const sizeMs = Math.abs(comparison.apartMs);
    sums.notes++;
    sums.signedMs += comparison.apartMs;
    sums.apartMs += sizeMs;
    sums.worstMs = Math.max(sums.worstMs, sizeMs);
    if (sizeMs <= this.toleranceMs) sums.within++;
    this.onComparison(comparison);
  }
}
