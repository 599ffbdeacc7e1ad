/** What Node-RED's process and the I/O process say to each other. `id` names one node's use of one port. */
import type { InstrumentAction } from "../instrument-action";
import type { TextLine } from "../../midi/text-filter";
import type { Direction, PortSpec } from "../port-spec";
import type { NetworkEvent, PortState, Queuing } from "../transports/transport";

export type { PortState };

export interface Handling extends Queuing {
  /** Asks to be told exactly when the message left. */
  stamped?: boolean;
  /** Asks for a trace of the note, which comes back with this label. */
  trace?: string;
}

export interface Outgoing extends Handling {
  bytes: number[];
  dueMs: number;
  /** When it should leave, given when it was handed over. A note that leaves long after this is stale. */
  expectedMs: number;
  /** Comes back with a simulated strike. The device never sees it. */
  originMs: number;
  /** Comes back with a trace, and crosses to another computer. */
  latencyMs?: number;
}

export type Request =
  /** `pendingEndings` ends what an engine that died may have left sounding. */
  | { op: "attach"; id: number; port: PortSpec; direction: Direction; pendingEndings: number[][] }
  | ({ op: "send"; id: number } & Outgoing)
  /** Why the flow cannot play what comes in at this port, for the computer that sends it. Left out, it can. */
  | { op: "onward"; id: number; problem?: string }
  | { op: "cancel"; id: number; panic: boolean }
  /** With `keep`, a serial port that nobody else uses stays open until `deployed`. */
  | { op: "detach"; id: number; keep: boolean }
  | { op: "deployed" };

export interface Counts {
  sent: number;
  late: number;
  /** Messages that came due while the port was down. */
  dropped: number;
  /** Notes that were dropped because a stall or a full port had held them up. */
  stale: number;
  /** Messages that would wait long for a cable of the port's rate. */
  crowded: number;
  /** The weight of all the messages that have come, and of those that have yet to leave. */
  taken: number;
  waiting: number;
}

export const NOTHING_YET: Readonly<Counts> = {
  sent: 0,
  late: 0,
  dropped: 0,
  stale: 0,
  crowded: 0,
  taken: 0,
  waiting: 0,
};

export interface Strike {
  originMs: number;
  soundsAtMs: number;
}

/** A message that has left its port. */
export interface Trace extends Pick<Outgoing, "bytes" | "dueMs" | "originMs" | "latencyMs" | "trace"> {
  sentMs: number;
  /** Only a simulated robot says. */
  soundsAtMs?: number;
}

export type PortEvent =
  | ({ event: "state" } & PortState)
  | NetworkEvent
  | { event: "sent"; originMs: number; atMs: number }
  /** The port works, but may not be the device that was meant. */
  | { event: "doubt"; reason: string }
  | ({ event: "text" } & TextLine)
  /** A device that sent Active Sensing has stopped, and its notes have been ended. */
  | { event: "silent" }
  | { event: "flood"; dropped: number }
  | ({ event: "counts" } & Counts)
  | ({ event: "strike" } & Strike)
  | { event: "action"; action: InstrumentAction }
  | { event: "traces"; traces: Trace[] }
  | { event: "detached" };

export type Report = PortEvent & { id: number };

/** A way to reach an I/O engine. */
export interface Link {
  request(request: Request): void;
  /** Kills the engine, which is then lost for this cause. */
  end(cause: string): void;
}

export interface LinkEvents {
  report(report: Report): void;
  /** The engine is gone, with everything that it had queued. */
  lost(cause: string): void;
}
