import type { Clock } from "../../base/time/clock";
import { DueQueue } from "../../base/time/due-queue";
import { HeadStart } from "../../base/time/head-start";
import { Connection, type Listener } from "./connection";
import { DeviceOutput } from "./device-output";
import { cableBaud, type Direction, type PortSpec } from "../port-spec";
import type { Report, Request } from "./protocol";
import { Receiver } from "./receiver";
import { Sender, type Timekeeping } from "./sender";
import type { OpenTransport } from "../transports/transport";

export interface EngineParts {
  /** Times the messages. */
  clock: Clock;
  /** Times retries and reports, which are not worth a spin. */
  chores: Clock;
  openTransport: OpenTransport;
  report: (report: Report) => void;
  /** How many reports Node-RED has yet to take. */
  unread: () => number;
}

interface Attachment {
  output: DeviceOutput;
  listener: Listener;
  end: Sender | Receiver;
}

/** The work of the I/O process: it owns the ports, stamps their input and sends their output on time. */
export class Engine {
  readonly queue: DueQueue;
  private readonly time: Timekeeping;
  private readonly outputs = new Map<string, DeviceOutput>();
  private readonly attachments = new Map<number, Attachment>();

  constructor(private readonly parts: EngineParts) {
    const headStart = new HeadStart(parts.clock);
    this.queue = new DueQueue(headStart);
    this.time = { queue: this.queue, headStart, chores: parts.chores };
  }

  request(request: Request): void {
    const end = this.attachments.get(request.id)?.end;
    const sender = end instanceof Sender ? end : undefined;
    if (request.op === "send") sender?.send(request);
    else if (request.op === "cancel") sender?.cancel(request.panic);
    else if (request.op === "attach") this.attach(request);
    else void this.detach(request.id);
  }

  /** Releases every note and closes every port. */
  async close(): Promise<void> {
    await Promise.all([...this.attachments.keys()].map((id) => this.detach(id)));
    await Promise.all([...this.outputs.values()].map(({ connection }) => connection.settled()));
  }

  private attach({ id, port, direction, pendingEndings }: Request & { op: "attach" }): void {
    const { chores, report, unread } = this.parts;
    const output = this.outputTo(port, direction);
    const tell: Listener = (event) => report({ id, ...event });
    output.addEndings(pendingEndings);
    const { baud = port.baud } = output.connection;
    if (port.kind === "serial" && baud !== port.baud) {
      const reason = `"${port.address}" is already open at ${baud} baud. Give both of its ports one rate.`;
      tell({ event: "state", state: "down", brief: "two baud rates", reason });
      return;
    }
    const end =
      direction === "out" ? new Sender(output, cableBaud(port), this.time, tell) : new Receiver(chores, unread, tell);
    const listener: Listener = (event) => end.hear(event);
    this.attachments.set(id, { output, listener, end });
    output.connection.join(listener, port);
  }

  private outputTo(port: PortSpec, direction: Direction): DeviceOutput {
    // The operating system treats a device's input and output as two ports.
    const key = port.kind === "os" || port.kind === "virtual" ? `${direction} ${port.identity}` : port.identity;
    const { openTransport, chores } = this.parts;
    const output =
      this.outputs.get(key) ?? new DeviceOutput(new Connection(openTransport, chores, port, direction), chores);
    this.outputs.set(key, output);
    return output;
  }

  private async detach(id: number): Promise<void> {
    const attachment = this.attachments.get(id);
    this.attachments.delete(id);
    attachment?.end.close();
    await attachment?.output.connection.leave(attachment.listener);
    this.parts.report({ id, event: "detached" });
  }
}
