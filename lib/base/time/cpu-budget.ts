import type { SystemTimers } from "./precise-clock";

/** Work of up to this much beyond the share, such as opening a port, goes by with no rest. */
const BURST_MS = 100;
const LONGEST_REST_MS = 250;
/** While the allowance is being spent, reviews come often, so that each rest is short. */
const REVIEW_MS = { calm: 250, busy: 10 };

export interface CpuMeter extends Pick<SystemTimers, "nowMs" | "nap"> {
  /** The processor time that the process has had. */
  usedMs(): number;
}

/** Holds a real-time process to a share of a core. Nothing else can take the core from it, so it has to rest. */
export class CpuBudget {
  private allowanceMs = BURST_MS;
  private last: { atMs: number; usedMs: number };

  constructor(
    private readonly share: number,
    private readonly meter: CpuMeter,
  ) {
    this.last = { atMs: meter.nowMs(), usedMs: meter.usedMs() };
  }

  /** Blocks for as long as the process has overspent. Gives the time until the next review. */
  review(): number {
    const now = { atMs: this.meter.nowMs(), usedMs: this.meter.usedMs() };
    const gainedMs = (now.atMs - this.last.atMs) * this.share - (now.usedMs - this.last.usedMs);
    this.last = now;
    this.allowanceMs = Math.max(-LONGEST_REST_MS * this.share, Math.min(BURST_MS, this.allowanceMs + gainedMs));
    if (this.allowanceMs < 0) this.meter.nap(-this.allowanceMs / this.share);
    return this.allowanceMs < BURST_MS ? REVIEW_MS.busy : REVIEW_MS.calm;
  }
}
