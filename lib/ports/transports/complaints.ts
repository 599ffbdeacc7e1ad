import type { Clock } from "../../base/time/clock";
import { Throttle } from "../../base/time/throttle";
import type { TransportEvents } from "./transport";

const EVERY_MS = 250;

/** A network can bring bad packets faster than Node-RED could be told of each. */
export class Complaints {
  private readonly faults: Throttle<string>;
  private readonly doubts: Throttle<string>;

  constructor(clock: Clock, events: TransportEvents) {
    this.faults = new Throttle(clock, EVERY_MS, (reason) => events.report?.({ event: "fault", reason }));
    this.doubts = new Throttle(clock, EVERY_MS, (reason) => events.doubt?.(reason));
  }

  fault(reason: string): void {
    this.faults.offer(reason);
  }

  doubt(reason: string): void {
    this.doubts.offer(reason);
  }

  close(): void {
    this.faults.cancel();
    this.doubts.cancel();
  }
}
