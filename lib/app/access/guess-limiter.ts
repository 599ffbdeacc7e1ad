/** Slows guessing. A right password earns nothing back, or the operator could go on guessing the editor's. */

interface Allowance {
  atOnce: number;
  thenEveryMs: number;
}

const EACH: Allowance = { atOnce: 5, thenEveryMs: 30_000 };
/** For a guesser with many addresses. One address cannot use it up. */
const ALL: Allowance = { atOnce: 30, thenEveryMs: 10_000 };

const waitFor = ({ atOnce, thenEveryMs }: Allowance, penaltyMs: number): number =>
  penaltyMs - (atOnce - 1) * thenEveryMs;

export class GuessLimiter {
  /** When the wrong guesses so far will all have been forgiven. */
  readonly #clearAtMs = new Map<string, number>();
  #allClearAtMs = 0;

  constructor(private readonly nowMs: () => number) {}

  /** How long until `address` may try. */
  waitMs(address: string): number {
    const nowMs = this.nowMs();
    const ownMs = waitFor(EACH, (this.#clearAtMs.get(address) ?? 0) - nowMs);
    return Math.max(0, ownMs, waitFor(ALL, this.#allClearAtMs - nowMs));
  }

  wrong(address: string): void {
    const nowMs = this.nowMs();
    for (const [other, atMs] of this.#clearAtMs) if (atMs <= nowMs) this.#clearAtMs.delete(other);
    this.#clearAtMs.set(address, (this.#clearAtMs.get(address) ?? nowMs) + EACH.thenEveryMs);
    this.#allClearAtMs = Math.max(this.#allClearAtMs, nowMs) + ALL.thenEveryMs;
  }
}
