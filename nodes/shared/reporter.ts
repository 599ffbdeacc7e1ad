import type { Node, NodeMessage, NodeStatusFill } from "node-red";
import type { Cancel, Clock } from "../../lib/base/time/clock";
import { Throttle } from "../../lib/base/time/throttle";
import { tellOfError } from "./errors";

const STATUS_EVERY_MS = 200;
const COMPLAIN_EVERY_MS = 5000;
const ALERT_MS = 5000;
const LONGEST_STATUS = 19;

interface Status {
  fill: NodeStatusFill;
  shape: "dot" | "ring";
  text: string;
}

interface Alert extends Status {
  untilMs: number;
  cancel: Cancel;
}

/** A node's status, warnings and errors, at a rate that neither the editor nor the log drowns in. */
export class Reporter {
  private readonly statuses: Throttle<Status>;
  private readonly complaints = new Map<string, Throttle<(suffix: string) => void>>();
  private fill: NodeStatusFill | undefined;
  private usual: Status | undefined;
  private readonly alerts = new Map<string, Alert>();

  constructor(
    private readonly node: Node,
    private readonly clock: Clock,
  ) {
    this.statuses = new Throttle(clock, STATUS_EVERY_MS, (status) => node.status(status));
  }

  status(fill: NodeStatusFill, text: string, shape: Status["shape"] = "dot"): void {
    this.usual = { fill, shape, text };
    this.show();
  }

  /** Shows in place of any lesser status, until it has not been called for a while. Says whether the alert is new. */
  alert(fill: "red" | "yellow", text: string, over?: () => void): boolean {
    const untilMs = this.clock.nowMs() + ALERT_MS;
    const running = this.alerts.get(text);
    if (running) {
      running.untilMs = untilMs;
      return false;
    }
    const check = (): void => {
      if (alert.untilMs > this.clock.nowMs()) alert.cancel = this.clock.setTimer(alert.untilMs, check);
      else {
        this.alerts.delete(text);
        this.show();
        over?.();
      }
    };
    const alert: Alert = { fill, shape: "dot", text, untilMs, cancel: this.clock.setTimer(untilMs, check) };
    this.alerts.set(text, alert);
    this.show();
    return true;
  }

  /** Node-RED gives an error to Catch nodes only if it comes with a message. */
  error(text: string, msg: NodeMessage = {}): void {
    this.node.error(text, msg);
    tellOfError(this.node, text);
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
    for (const alert of this.alerts.values()) alert.cancel();
    for (const complaint of this.complaints.values()) complaint.flush();
  }

  /** A change of colour shows at once. */
  private show(): void {
    const statuses = [...this.alerts.values(), this.usual];
    const status = statuses.find((each) => each?.fill === "red") ?? statuses[0];
    if (!status) return;
    if (status.fill !== this.fill) this.statuses.cancel();
    this.fill = status.fill;
    this.statuses.offer({ fill: status.fill, shape: status.shape, text: status.text.slice(0, LONGEST_STATUS) });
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
