import type { Cancel, Clock } from "../../base/time/clock";
import { messageOf } from "../../base/words";
import { type Direction, isNetwork, type PortSpec, USB_BOOT_MS } from "../port-spec";
import { InputReader } from "./input-reader";
import type { PortEvent, PortState } from "./protocol";
import { type EarlyOutput, type OpenTransport, PortError, type Transport } from "../transports/transport";

const RETRY_MS = 1000;
/** For flows that stop and do not start again. Node-RED gives a node 15 s to close, so a deploy may take that long. */
const LONGEST_KEPT_MS = 20_000;

export type Listener = (event: PortEvent) => void;

/** One device, shared by the nodes that use it. While the device is missing, it keeps trying to open it. */
export class Connection {
  private readonly listeners = new Set<Listener>();
  private readonly onwardProblems = new WeakMap<Listener, string | undefined>();
  private current: PortState = { state: "opening" };
  private transport: Transport | undefined;
  private reader: InputReader | undefined;
  /** Opening and closing take turns, because a serial port stays locked until it has closed. */
  private turn = Promise.resolve();
  private cancelRetry: Cancel | undefined;
  private cancelBoot: Cancel | undefined;
  /** Set while nobody uses the device, and it stays open for the nodes that a deploy is about to start. */
  private kept: { cancel: Cancel; awaiting: (() => void)[] } | undefined;

  /** The device is not closed until `lastWrites` has resolved. */
  constructor(
    private readonly openTransport: OpenTransport,
    private readonly clock: Clock,
    private port: PortSpec,
    private readonly direction: Direction,
    private readonly lastWrites: () => Promise<void>,
  ) {}

  get state(): PortState {
    return this.current;
  }

  /** Whether the device has yet to take bytes that were written. */
  get isBusy(): boolean {
    return this.transport?.isBusy ?? false;
  }

  get early(): EarlyOutput | undefined {
    return this.transport?.early;
  }

  /** The rate at which the device is in use, if it is. */
  get baud(): number | undefined {
    return this.wanted ? this.port.baud : undefined;
  }

  join(listener: Listener, port: PortSpec): void {
    const isFirst = !this.wanted;
    if (this.current.state === "down" || port.baud !== this.port.baud) this.letGo();
    const wasKept = this.stopKeeping();
    this.listeners.add(listener);
    if (isFirst) this.port = port;
    if (isFirst && !wasKept) {
      this.cancelBoot?.();
      this.current = { state: "opening" };
      this.connect();
    }
    listener({ event: "state", ...this.current });
  }

  /** The last to leave closes the device. But opening a serial port restarts an Arduino, so it may ask to `keep` that. */
  async leave(listener: Listener, keep: boolean): Promise<void> {
    this.listeners.delete(listener);
    if (this.wanted) return;
    this.cancelRetry?.();
    if (keep && this.port.kind === "serial" && this.transport && this.current.state !== "down") {
      const cancel = this.clock.setTimer(this.clock.nowMs() + LONGEST_KEPT_MS, () => this.letGo());
      this.kept = { cancel, awaiting: [] };
    } else await this.disconnect(this.lastWrites);
  }

  /** Says why a listener cannot play what comes in, or that it can again. */
  setOnward(listener: Listener, problem: string | undefined): void {
    this.onwardProblems.set(listener, problem);
  }

  /** Closes the device if it is only being kept. */
  letGo(): void {
    if (this.kept) void this.disconnect(this.lastWrites);
    this.stopKeeping();
  }

  /** If the device is being kept, this resolves once it is in use again or has closed. */
  keptUntil(): Promise<void> | undefined {
    const { kept } = this;
    return kept && new Promise((resolve) => kept.awaiting.push(() => resolve(this.wanted ? undefined : this.turn)));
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

  private stopKeeping(): boolean {
    const { kept } = this;
    this.kept = undefined;
    kept?.cancel();
    // By then, whoever is joining has joined.
    for (const wake of kept?.awaiting ?? []) queueMicrotask(wake);
    return kept !== undefined;
  }

  private connect(): void {
    this.turn = this.turn.then(() => (this.wanted && !this.transport ? this.open() : undefined));
  }

  private async open(): Promise<void> {
    const reader = new InputReader(
      this.clock,
      () => this.port,
      (event) => this.tell(event),
    );
    try {
      const transport: Transport = await this.openTransport(this.port, this.direction, {
        data: (bytes, atMs = this.clock.nowMs()) => reader.read(bytes, atMs),
        acted: (action) => this.tell({ event: "action", action }),
        lost: (error) => {
          if (this.transport === transport) this.fail(error);
        },
        doubt: (reason) => this.tell({ event: "doubt", reason }),
        report: (event) => this.tell(event),
        onwardProblem: () => {
          const problems = [...this.listeners].map((listener) => this.onwardProblems.get(listener));
          return problems.includes(undefined) ? undefined : problems[0];
        },
        change: (state) => {
          if (this.transport === transport) this.change(state);
        },
      });
      this.transport = transport;
      this.reader = reader;
      if (!transport.tellsState) this.awaitBoot(this.port.bootMs ?? (transport.isUsbSerial ? USB_BOOT_MS : 0));
    } catch (error) {
      reader.close();
      this.fail(error);
    }
  }

  /** What is written to a bootloader is lost, and can keep it from starting the sketch. */
  private awaitBoot(bootMs: number): void {
    const ready = (): void => this.change({ state: "open" });
    if (bootMs === 0) ready();
    else {
      this.cancelBoot = this.clock.setTimer(this.clock.nowMs() + bootMs, ready);
      this.change({ state: "starting" });
    }
  }

  private disconnect(first?: () => Promise<void>): Promise<void> {
    this.turn = this.turn.then(async () => {
      this.cancelBoot?.();
      this.reader?.close();
      if (first) await first();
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
    const brief = known ? error.brief : "port failed";
    // The first cause stands until the device is back, so that retries do not fill the log. A network's faults are
    // cured one at a time: a broker is started, and then refuses the password.
    if (this.current.state !== "down" || (isNetwork(this.port.kind) && this.current.brief !== brief))
      this.change({ state: "down", brief, reason });
  }

  private change(state: PortState): void {
    this.current = state;
    this.tell({ event: "state", ...state });
  }

  private tell(event: PortEvent): void {
    for (const listener of this.listeners) listener(event);
  }
}
