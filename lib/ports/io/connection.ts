import { StreamParser } from "../../midi/stream-parser";
import type { Cancel, Clock } from "../../base/time/clock";
import { messageOf } from "../../base/words";
import type { Direction, PortSpec } from "../port-spec";
import type { PortEvent, PortState } from "./protocol";
import { type OpenTransport, PortError, type Transport } from "../transports/transport";

const RETRY_MS = 1000;

export type Listener = (event: PortEvent) => void;

/** One device, shared by the nodes that use it. While the device is missing, it keeps trying to open it. */
export class Connection {
  private readonly listeners = new Set<Listener>();
  private current: PortState = { state: "opening" };
  private transport: Transport | undefined;
  /** Opening and closing take turns, because a serial port stays locked until it has closed. */
  private turn = Promise.resolve();
  private cancelRetry: Cancel | undefined;

  constructor(
    private readonly openTransport: OpenTransport,
    private readonly clock: Clock,
    private port: PortSpec,
    private readonly direction: Direction,
  ) {}

  get state(): PortState {
    return this.current;
  }

  /** Whether the device has yet to take bytes that were written. */
  get isBusy(): boolean {
    return this.transport?.isBusy ?? false;
  }

  /** The rate at which the device is in use, if it is. */
  get baud(): number | undefined {
    return this.wanted ? this.port.baud : undefined;
  }

  join(listener: Listener, port: PortSpec): void {
    const isFirst = !this.wanted;
    this.listeners.add(listener);
    if (isFirst) {
      this.port = port;
      this.current = { state: "opening" };
      this.connect();
    }
    listener({ event: "state", ...this.current });
  }

  /** The last to leave closes the device. */
  async leave(listener: Listener): Promise<void> {
    this.listeners.delete(listener);
    if (this.wanted) return;
    this.cancelRetry?.();
    await this.disconnect();
  }

  /** Real-time path. */
  write(bytes: readonly number[]): number | undefined {
    try {
      return this.transport?.write(bytes);
    } catch (error) {
      this.fail(error);
      return undefined;
    }
  }

  /** Resolves once a device that is being opened has opened or failed to. */
  settled(): Promise<void> {
    return this.turn;
  }

  private get wanted(): boolean {
    return this.listeners.size > 0;
  }

  private connect(): void {
    this.turn = this.turn.then(() => (this.wanted && !this.transport ? this.open() : undefined));
  }

  private async open(): Promise<void> {
    let arrivalMs = 0;
    const parser = new StreamParser(
      (bytes) => this.tell({ event: "input", bytes, atMs: arrivalMs }),
      ({ kind, text }) => {
        if (kind !== "stray") this.tell({ event: "fault", reason: `${text} Check the cable and the baud rate.` });
      },
    );
    try {
      const transport: Transport = await this.openTransport(this.port, this.direction, {
        data: (bytes, atMs = this.clock.nowMs()) => {
          arrivalMs = atMs;
          parser.feed(bytes);
        },
        acted: (action) => this.tell({ event: "action", action }),
        lost: (error) => {
          if (this.transport === transport) this.fail(error);
        },
      });
      this.transport = transport;
      this.change({ state: "open" });
    } catch (error) {
      this.fail(error);
    }
  }

  private disconnect(): Promise<void> {
    this.turn = this.turn.then(async () => {
      const { transport } = this;
      this.transport = undefined;
      // A device that has gone cannot be closed cleanly, and there is nothing more to do about it.
      await transport?.close().catch(() => undefined);
    });
    return this.turn;
  }

  private fail(error: unknown): void {
    const known = error instanceof PortError;
    const reason = known ? error.message : `The port "${this.port.address}" failed: ${messageOf(error)}`;
    if (this.transport) void this.disconnect();
    this.cancelRetry?.();
    if (this.wanted) this.cancelRetry = this.clock.setTimer(this.clock.nowMs() + RETRY_MS, () => this.connect());
    // The first cause stands until the device is back, so that retries do not fill the log.
    if (this.current.state !== "down")
      this.change({ state: "down", brief: known ? error.brief : "port failed", reason });
  }

  private change(state: PortState): void {
    this.current = state;
    this.tell({ event: "state", ...state });
  }

  private tell(event: PortEvent): void {
    for (const listener of this.listeners) listener(event);
  }
}
