import type { Node, NodeMessage, NodeStatusFill } from "node-red";
import type { Clock } from "../../lib/time/clock";
import { Throttle } from "../../lib/time/throttle";

const STATUS_EVERY_MS = 200;
const COMPLAIN_EVERY_MS = 5000;
const LONGEST_STATUS = 19;

interface Status {
  fill: NodeStatusFill;
  shape: "dot" | "ring";
  text: string;
}

/** A node's status, warnings and errors, at a rate that neither the editor nor the log drowns in. */
export class Voice {
  private readonly statuses: Throttle<Status>;
  private readonly complaints = new Map<string, Throttle<(suffix: string) => void>>();
  private fill: NodeStatusFill | undefined;

  constructor(
    private readonly node: Node,
    private readonly clock: Clock,
  ) {
    this.statuses = new Throttle(clock, STATUS_EVERY_MS, (status) => node.status(status));
  }

  /** A change of colour shows at once. */
  status(fill: NodeStatusFill, text: string, shape: Status["shape"] = "dot"): void {
    if (fill !== this.fill) this.statuses.cancel();
    this.fill = fill;
    this.statuses.offer({ fill, shape, text: text.slice(0, LONGEST_STATUS) });
  }

  /** Node-RED gives an error to Catch nodes only if it comes with a message. */
  error(text: string, msg: NodeMessage = {}): void {
    this.node.error(text, msg);
  }

  /** For what may happen on every note. The first of a kind is told at once, and the rest are summed up. */
  warnOften(kind: string, text: string): void {
    this.complain(kind, (suffix) => this.node.warn(text + suffix));
  }

  errorOften(kind: string, text: string, msg?: NodeMessage): void {
    this.complain(kind, (suffix) => this.error(text + suffix, msg));
  }

  close(): void {
    this.statuses.cancel();
    for (const complaint of this.complaints.values()) complaint.flush();
  }

  private complain(kind: string, tell: (suffix: string) => void): void {
    let throttle = this.complaints.get(kind);
    throttle ??= new Throttle(this.clock, COMPLAIN_EVERY_MS, (latest, count) =>
      latest(count > 1 ? ` (And ${count - 1} more like it.)` : ""),
    );
    this.complaints.set(kind, throttle);
    throttle.offer(tell);
  }
}
