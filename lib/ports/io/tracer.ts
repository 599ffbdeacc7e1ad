import type { Cancel, Clock } from "../../base/time/clock";
import type { Listener } from "./connection";
import type { Outgoing, Trace } from "./protocol";

/** Traces wait this long, so that reporting one never holds up the next note of a chord. */
const TRACES_AFTER_MS = 15;

/** Reports when the messages that asked for a trace left their port. */
export class Tracer {
  private readonly traces: Trace[] = [];
  private last: Outgoing | undefined;
  private cancelReport: Cancel | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly tell: Listener,
  ) {}

  /** Real-time path. */
  sent(outgoing: Outgoing, soundsAtMs: number | undefined): void {
    this.last = outgoing.trace === undefined ? undefined : outgoing;
    if (this.last) this.keep(outgoing, soundsAtMs);
  }

  /** Whoever was told that a note began is told that it has ended. */
  released(bytes: number[]): void {
    if (this.last) this.keep({ ...this.last, bytes }, undefined);
  }

  close(): void {
    this.cancelReport?.();
  }

  private keep({ bytes, dueMs, originMs, latencyMs, trace }: Outgoing, soundsAtMs: number | undefined): void {
    const sentMs = this.clock.nowMs();
    if (this.traces.push({ bytes, dueMs, originMs, latencyMs, trace, sentMs, soundsAtMs }) > 1) return;
    this.cancelReport = this.clock.setTimer(sentMs + TRACES_AFTER_MS, () =>
      this.tell({ event: "traces", traces: this.traces.splice(0) }),
    );
  }
}
