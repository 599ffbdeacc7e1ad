import type { Cues } from "../../base/time/schedule";
import type { Timing } from "../../base/time/timing";
import type { InstrumentAction } from "../instrument-action";
import type { Direction, PortSpec } from "../port-spec";

export type PortState =
  /** `starting`: the port has opened, and the board behind it is booting. */
  | { state: "opening" | "starting" | "open" }
  /** `brief` fits a node's status; `reason` says what to do. */
  | { state: "down"; brief: string; reason: string };

/** What must be known of a message wherever it waits, on this computer or another. */
export interface Queuing extends Cues {
  /** A drum hit, which needs no note-off. */
  oneShot?: boolean;
  /** The velocity of the note-off, if a stop has to end this note. Some robots take it as a position. */
  releaseVelocity?: number;
}

export interface TimedBytes extends Queuing {
  bytes: readonly number[];
  originMs: number;
  dueMs: number;
  latencyMs?: number;
}

/** A way out whose other end keeps the time. `owner` stands for one node's stream of messages. */
export interface EarlyOutput {
  /** Real-time path. */
  send(owner: object, timed: TimedBytes): void;
  /** Calls back what it can of the owner's messages, and ends its notes. */
  stop(owner: object, panic: boolean): void;
}

export interface Input {
  event: "input";
  bytes: number[];
  atMs: number;
  /** The device did not send this ending, but fell silent. */
  isImplied?: boolean;
  /** Of a message that came with a time of its own, on this computer's clock. */
  timing?: Timing;
  handling?: Queuing;
}

export type NetworkEvent =
  | Input
  | { event: "fault"; reason: string }
  /** What has come in and is still queued or sounding must end. */
  | { event: "stop"; panic: boolean }
  /** How far the two ends' idea of each other's clock may be out. */
  | { event: "clock"; uncertaintyMs: number };

export interface Transport {
  /** Sends one whole message now. A simulated instrument answers with when it will sound. Real-time path. */
  write(bytes: readonly number[]): number | undefined;
  /** Set while the device takes no more. Messages then wait where a stop or their age can still drop them. */
  readonly isBusy?: boolean;
  /** Opening such a port restarts most Arduinos. */
  readonly isUsbSerial?: boolean;
  /** It is not open until it says so, and may be down while it stays connected. */
  readonly tellsState?: boolean;
  readonly early?: EarlyOutput;
  /** Finishes writing, then lets the device go. */
  close(): Promise<void>;
}

export interface TransportEvents {
  /** A simulated device knows when its bytes arrived. Others are stamped now. */
  data(bytes: Iterable<number>, atMs?: number): void;
  acted?(action: InstrumentAction): void;
  lost(error: unknown): void;
  /** The device that opened may not be the one that was meant. */
  doubt?(reason: string): void;
  /** A network gives whole messages, and more than bytes. */
  report?(event: NetworkEvent): void;
  change?(state: PortState): void;
  /** Why nothing that comes in can be played on this computer, if that is so. */
  onwardProblem?(): string | undefined;
}

export type OpenTransport = (port: PortSpec, direction: Direction, events: TransportEvents) => Promise<Transport>;

export class PortError extends Error {
  /** `brief` fits a node's status. */
  constructor(
    readonly brief: string,
    message: string,
  ) {
    super(message);
  }
}
