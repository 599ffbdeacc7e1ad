import type { Timing } from "../../base/time/timing";
import type { Cost, Latencies, PathLatency } from "./latencies";
import type { PlayMode } from "./metadata";

/** People type 406 for 406.17, and nobody can hear the difference. */
const FORGIVEN_MS = 0.5;

export interface Padded {
  timing: Timing;
  /** Set when the total cannot be kept. The message then goes on with no further delay. */
  problem?: string;
  /** Set when this message raised its group's total. */
  notice?: string;
}

const roundedUp = (ms: number): number => Math.ceil(ms - FORGIVEN_MS);

/** The arithmetic of `delay-to-total`. */
export class Padding {
  constructor(
    private readonly id: string,
    private readonly cost: Cost,
    private readonly latencies: () => Latencies,
  ) {}

  /** The delay of a fixed node, or the total of another. */
  get durationMs(): number {
    return this.latencies().totalOf(this.cost);
  }

  /** What is wrong with the total, going by the wires alone. */
  check(): string | undefined {
    return this.shortfall(this.latencies().into(this.id));
  }

  pad({ origin, due, latency }: Timing, mode: PlayMode = "together"): Padded {
    const { cost } = this;
    if (mode !== "together") return { timing: { origin, due, latency: latency + cost.deviceMs } };
    const latencies = this.latencies();
    const wired = latencies.into(this.id);
    let problem = this.shortfall(Math.abs(wired.latencyMs - latency) < FORGIVEN_MS ? wired : { latencyMs: latency });
    let notice: string | undefined;
    if (problem && cost.mode === "auto" && latencies.raise(this.id, cost, latency + cost.deviceMs)) {
      problem = undefined;
      notice = `A message came with more latency than the wires show, so "${cost.group ?? ""}" now totals ${roundedUp(this.durationMs)} ms.`;
    }
    const delayMs = latencies.delayOf(cost, latency);
    const reached = cost.mode !== "fixed" && delayMs > 0;
    const timing = {
      origin,
      due: due + delayMs,
      latency: reached ? this.durationMs : latency + delayMs + cost.deviceMs,
    };
    return { timing, problem, notice };
  }

  private shortfall({ latencyMs, slowest }: PathLatency): string | undefined {
    const { mode, deviceMs } = this.cost;
    const neededMs = latencyMs + deviceMs;
    if (mode === "fixed" || neededMs <= this.durationMs + FORGIVEN_MS) return undefined;
    const path = slowest ? `the path through "${slowest.label}"` : "the path to here";
    const device = deviceMs > 0 ? ` with the device's own ${deviceMs} ms` : "";
    const cure = mode === "auto" ? "Use one Auto node of a group on each path." : "Raise the total or choose Auto.";
    return `Total is ${Math.round(this.durationMs)} ms, but ${path} needs ${roundedUp(neededMs)} ms${device}. ${cure}`;
  }
}
