import type { InstrumentAction } from "../instrument-action";
import type { Direction, PortSpec } from "../port-spec";

export interface Transport {
  /** Sends one whole message now. A simulated instrument answers with when it will sound. Real-time path. */
  write(bytes: readonly number[]): number | undefined;
  /** Set while the device takes no more. Messages then wait where a stop or their age can still drop them. */
  readonly isBusy?: boolean;
  /** Opening such a port restarts most Arduinos. */
  readonly isUsbSerial?: boolean;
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
