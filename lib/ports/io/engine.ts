import type { Clock } from "../../base/time/clock";
import { DueQueue } from "../../base/time/due-queue";
import { HeadStart } from "../../base/time/head-start";
import type { Connection, Listener } from "./connection";
import { DeviceOutput } from "./device-output";
import { EarlySender } from "./early-sender";
import { cableBaud, type Direction, type PortSpec, sendsEarly } from "../port-spec";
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
  end: Sender | EarlySender | Receiver;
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
    if (request.op === "deployed") {
      this.letGo();
      return;
    }
    const attachment = this.attachments.get(request.id);
    const end = attachment?.end;
    const sender = end instanceof Receiver ? undefined : end;
    if (request.op === "send") sender?.send(request);
    else if (request.op === "cancel") sender?.cancel(request.panic);
    else if (request.op === "onward") attachment?.output.connection.setOnward(attachment.listener, request.problem);
    else if (request.op === "attach") this.attach(request);
    else void this.detach(request.id, request.keep);
  }

  /** Releases every note and closes every port. */
  async close(): Promise<void> {
    this.letGo();
    await Promise.all([...this.attachments.keys()].map((id) => this.detach(id, false)));
    await Promise.all(this.connections.map((connection) => connection.settled()));
  }

  private get connections(): Connection[] {
    return [...this.outputs.values()].map(({ connection }) => connection);
  }

  private letGo(): void {
    for (const connection of this.connections) connection.letGo();
  }

  /** A serial port that is being kept may be this very device under another name, and would lock it. */
  private readonly openTransport: OpenTransport = async (port, direction, events) => {
    const kept = port.kind === "serial" ? this.connections.flatMap((connection) => connection.keptUntil() ?? []) : [];
    if (kept.length > 0) await Promise.all(kept);
    return this.parts.openTransport(port, direction, events);
  };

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
    const end = direction === "out" ? this.senderTo(output, port, tell) : new Receiver(chores, unread, tell);
    const listener: Listener = (event) => end.hear(event);
    this.attachments.set(id, { output, listener, end });
    output.connection.join(listener, port);
  }

  private senderTo(output: DeviceOutput, port: PortSpec, tell: Listener): Sender | EarlySender {
    if (sendsEarly(port)) return new EarlySender(output, this.parts.chores, tell);
    return new Sender(output, cableBaud(port), this.time, tell);
  }

  private outputTo(port: PortSpec, direction: Direction): DeviceOutput {
    // The operating system treats a device's input and output as two ports, and so does a network.
    const isOneLine = port.kind === "serial" || port.kind === "simulated";
    const key = isOneLine ? port.identity : JSON.stringify([direction, port.identity, port.osc, port.login]);
    const output = this.outputs.get(key) ?? new DeviceOutput(this.openTransport, this.parts.chores, port, direction);
    this.outputs.set(key, output);
    return output;
  }

  private async detach(id: number, keep: boolean): Promise<void> {
    const attachment = this.attachments.get(id);
    this.attachments.delete(id);
    attachment?.end.close();
    const leaving = attachment?.output.connection.leave(attachment.listener, keep);
    // A deploy need not wait for paced note-offs. The device closes behind them.
    if (!attachment?.output.isReleasing) await leaving;
    this.parts.report({ id, event: "detached" });
  }
}
