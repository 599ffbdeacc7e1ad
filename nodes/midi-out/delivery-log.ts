import type { NodeMessage } from "node-red";
import { cableBaud, type PortSpec } from "../../lib/ports/port-spec";
import { type Counts, NOTHING_YET } from "../../lib/ports/io/protocol";
import type { Clock } from "../../lib/base/time/clock";
import { counted } from "../../lib/base/words";
import type { Port } from "../shared/port";
import type { Reporter } from "../shared/reporter";

/** Three bytes of ten bits. */
const BITS_PER_NOTE = 30;
/** Notes that a boot held up are counted within this long of its end. */
const AFTER_BOOT_MS = 1000;

function overload(label: string, spec: PortSpec): string {
  const baud = cableBaud(spec) ?? spec.baud;
  const cable = spec.kind === "serial" ? "its" : "a MIDI cable's";
  const doubt = spec.kind === "os" ? " A device with no such cable may keep up." : "";
  return (
    `"${label}" is being sent more than ${cable} ${baud} baud can carry, which is ` +
    `${Math.floor(baud / BITS_PER_NOTE)} notes or controllers a second. Messages wait over 100 ms for the wire. ` +
    `Thin out the controllers, or share the parts between ports.${doubt}`
  );
}

/** Tells the user what became of the messages that did not leave on time. */
export class DeliveryLog {
  private counts: Counts = NOTHING_YET;
  private stale = 0;
  private isCrowded = false;
  private bootedMs = -Infinity;

  /** `lostInBoot` is told when notes were left out because the board was starting. */
  constructor(
    private readonly port: Port,
    private readonly reporter: Reporter,
    private readonly clock: Clock,
    private readonly lostInBoot: () => void,
  ) {}

  get sent(): number {
    return this.counts.sent;
  }

  get isWireFull(): boolean {
    return this.isCrowded;
  }

  /** A new I/O process counts from nothing. */
  startAgain(): void {
    this.counts = NOTHING_YET;
  }

  booted(): void {
    this.bootedMs = this.clock.nowMs();
  }

  recount(latest: Counts): void {
    const { counts, reporter } = this;
    const { label, spec } = this.port;
    this.counts = latest;
    this.isCrowded = latest.crowded > counts.crowded;
    if (latest.late > counts.late) {
      const late = `${counted(latest.late, "message")} so far left "${label}" over 10 ms late.`;
      reporter.warnOften("late", `${late} The flow or the computer was busy; a longer lead or total gives more slack.`);
    }
    // While the port is down, each message is reported as it comes in. These were already queued when it went.
    if (latest.dropped > counts.dropped) {
      reporter.errorOften("down", `${counted(latest.dropped, "message")} so far could not be sent to "${label}".`);
    }
    if (latest.stale > counts.stale) this.dropStale(latest.stale - counts.stale);
    if (this.isCrowded && reporter.alert("yellow", "wire overloaded")) {
      reporter.warnOften("crowded", overload(label, spec));
    }
  }

  dropStale(count: number, msg?: NodeMessage): void {
    this.stale += count;
    this.reporter.alert("yellow", "dropped stale notes");
    const wasBooting = this.clock.nowMs() - this.bootedMs < AFTER_BOOT_MS;
    if (wasBooting) this.lostInBoot();
    const cause = wasBooting ? "The board was still starting." : "The computer stalled, or the port could not keep up.";
    const text =
      `${counted(this.stale, "note")} so far went stale on the way to "${this.port.label}", and went unplayed rather ` +
      `than all at once. ${cause}`;
    this.reporter.errorOften("stale", text, msg);
    for (const listener of this.port.staleListeners) listener(text);
  }
}
