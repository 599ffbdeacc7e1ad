import { QueueLimiter } from "../../midi/queue-limiter";
import { decode } from "../../midi/message";
import type { Clock } from "../../base/time/clock";
import { Throttle } from "../../base/time/throttle";
import type { Listener } from "./connection";
import type { PortEvent } from "./protocol";

const REPORT_EVERY_MS = 250;

/** One node's input. It passes on no more than Node-RED can take, and says how much it has dropped. */
export class Receiver {
  private readonly limiter: QueueLimiter;
  private readonly drops: Throttle<void>;

  constructor(
    clock: Clock,
    unread: () => number,
    private readonly tell: Listener,
  ) {
    this.limiter = new QueueLimiter(clock, unread);
    this.drops = new Throttle(clock, REPORT_EVERY_MS, (_, dropped) => tell({ event: "flood", dropped }));
  }

  /** Real-time path. */
  hear(event: PortEvent): void {
    if (event.event === "action") return;
    if (event.event === "text" && !this.limiter.admits()) return;
    if (event.event !== "input" || this.limiter.admits() || this.limiter.spares(decode(event.bytes))) this.tell(event);
    else this.drops.offer();
  }

  close(): void {
    this.limiter.open();
    this.drops.cancel();
  }
}
