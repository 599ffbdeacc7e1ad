import type { Clock } from "../time/clock";
import { DueQueue } from "../time/due-queue";
import { HeadStart } from "../time/head-start";
import { Connection, type Listener } from "./connection";
import type { Direction, PortSpec } from "./port-spec";
import type { Link, Report, Request } from "./protocol";
import { Sender } from "./sender";
import type { OpenTransport } from "./transports/transport";

export interface EngineParts {
  /** Times the messages. */
  clock: Clock;
  /** Times retries and reports, which are not worth a spin. */
  chores: Clock;
  openTransport: OpenTransport;
  report: (report: Report) => void;
}

interface Attachment {
  connection: Connection;
  listener: Listener;
  sender: Sender | undefined;
}

/** The work of the I/O process: it owns the ports, stamps their input and sends their output on time. */
export class Engine implements Link {
  readonly queue: DueQueue;
  private readonly headStart: HeadStart;
  private readonly connections = new Map<string, Connection>();
  private readonly attachments = new Map<number, Attachment>();

  constructor(private readonly parts: EngineParts) {
    this.headStart = new HeadStart(parts.clock);
    this.queue = new DueQueue(this.headStart);
  }

  request(request: Request): void {
    const sender = this.attachments.get(request.id)?.sender;
    if (request.op === "send") sender?.send(request);
    else if (request.op === "cancel") sender?.cancel(request.panic);
    else if (request.op === "attach") this.attach(request.id, request.port, request.direction);
    else void this.detach(request.id);
  }

  /** Releases every note and closes every port. */
  async close(): Promise<void> {
    await Promise.all([...this.attachments.keys()].map((id) => this.detach(id)));
    await Promise.all([...this.connections.values()].map((connection) => connection.settled()));
  }

  private attach(id: number, port: PortSpec, direction: Direction): void {
    const { chores, report } = this.parts;
    const connection = this.connectionTo(port, direction);
    const tell: Listener = (event) => report({ id, ...event });
    const { baud = port.baud } = connection;
    if (port.kind === "serial" && baud !== port.baud) {
      const reason = `"${port.address}" is already open at ${baud} baud. Give both of its ports one rate.`;
      tell({ event: "state", state: "down", brief: "two baud rates", reason });
      return;
    }
    const sender = direction === "out" ? new Sender(connection, this.queue, this.headStart, chores, tell) : undefined;
    const listener: Listener = (event) => {
      if (event.event === "state" || !sender) tell(event);
      if (event.event === "state") sender?.stateChanged();
    };
    this.attachments.set(id, { connection, listener, sender });
    connection.join(listener, port);
  }

  private connectionTo(port: PortSpec, direction: Direction): Connection {
    // The operating system treats a device's input and output as two ports.
    const key = port.kind === "os" || port.kind === "virtual" ? `${direction} ${port.identity}` : port.identity;
    const { openTransport, chores } = this.parts;
    const connection = this.connections.get(key) ?? new Connection(openTransport, chores, port, direction);
    this.connections.set(key, connection);
    return connection;
  }

  private async detach(id: number): Promise<void> {
    const attachment = this.attachments.get(id);
    this.attachments.delete(id);
    attachment?.sender?.close();
    await attachment?.connection.leave(attachment.listener);
    this.parts.report({ id, event: "detached" });
  }
}
