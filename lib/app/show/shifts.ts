/** Long enough for every note that was sent with an older one to have left its port. */
const KEPT_MS = 60_000;

/** The trim and correction that each note was sent with, by the time that it is written for. Real-time path. */
export class Shifts {
  private readonly steps = new Map<string, { fromMs: number; ms: number }[]>();

  at(id: string, originMs: number): number {
    return this.steps.get(id)?.findLast(({ fromMs }) => fromMs <= originMs)?.ms ?? 0;
  }

  set(id: string, fromMs: number, ms: number): void {
    const steps = this.steps.get(id) ?? [];
    if ((steps.at(-1)?.ms ?? 0) === ms) return;
    const inForce = steps.findLastIndex((step) => step.fromMs < fromMs - KEPT_MS);
    this.steps.set(id, [...steps.slice(Math.max(0, inForce)), { fromMs, ms }]);
  }
}
