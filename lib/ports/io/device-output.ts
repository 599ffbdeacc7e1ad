import { endedBy, holdOf, levelOf } from "../../midi/holds";
import { decode, type MidiMessage } from "../../midi/message";
import type { Cancel, Clock } from "../../base/time/clock";
import { Stalls } from "../../base/time/stalls";
import type { Direction, PortSpec } from "../port-spec";
import type { OpenTransport } from "../transports/transport";
import { Connection } from "./connection";
import { PANIC_BYTES, ReleasePacer } from "./release-pacer";

/** A start bit, eight data bits and a stop bit. */
const BITS_PER_BYTE = 10;
/** About what a driver's buffer holds. A port that is faster than its stated rate is soon forgiven. */
const MOST_BEHIND_MS = 2000;
/** A pulled cable may go unnoticed for this long, and what was written meanwhile never arrived. */
const UNNOTICED_MS = 3000;
const LOOK_EVERY_MS = 2;

interface Turn {
  owner: object;
  /** `isNeedless` says that a later message in the queue sets the same level. */
  go(isNeedless: boolean): void;
  level: string | undefined;
}

/** The way out to one device, which its senders share. It outlasts them, and so do their pending note-offs. */
export class DeviceOutput {
  readonly connection: Connection;
  /** Those of this port alone. */
  readonly stalls = new Stalls();
  private turns: Turn[] = [];
  private next = 0;
  private readonly latest = new Map<string, Turn>();
  private cancelLook: Cancel | undefined;
  private freeAtMs = -Infinity;
  private readonly endings = new Map<number, { bytes: readonly number[]; atMs: number }>();
  private readonly pendingEndings: (readonly number[])[] = [];
  /** Only real hardware has a buffer to overrun. */
  private readonly pacer: ReleasePacer | undefined;

  constructor(
    openTransport: OpenTransport,
    private readonly clock: Clock,
    port: PortSpec,
    direction: Direction,
  ) {
    this.connection = new Connection(openTransport, clock, port, direction, async () => this.pacer?.finished());
    if (port.kind === "serial" || port.kind === "os")
      this.pacer = new ReleasePacer(clock, (bytes) => this.connection.write(bytes));
  }

  /** Whether some of what a stop or a panic sends has yet to leave. */
  get isReleasing(): boolean {
    return this.pacer?.isBusy ?? false;
  }

  get isOpen(): boolean {
    return this.connection.state.state === "open";
  }

  /** Whether a message has to wait its turn: the port is still opening or starting, or takes no more for now. */
  get isBlocked(): boolean {
    return this.next < this.turns.length || !this.canMove;
  }

  /** Gives when a simulated robot will sound. Real-time path. */
  write(bytes: readonly number[]): number | undefined {
    this.pacer?.makeWayFor(bytes);
    return this.connection.write(bytes);
  }

  /** Writes one of the many endings that a stop may send together. */
  release(bytes: readonly number[]): void {
    if (this.pacer) this.pacer.end(bytes);
    else this.write(bytes);
  }

  /** Silences every channel. */
  panic(): void {
    if (this.pacer) this.pacer.panic();
    else for (const bytes of PANIC_BYTES) this.write(bytes);
  }

  /** The book-keeping after a write. Gives how long the message waits for a cable of the port's rate. */
  wrote(bytes: readonly number[], message: MidiMessage, baud: number | undefined): number {
    const atMs = this.clock.nowMs();
    const key = endedBy(message);
    if (key === undefined) this.endings.delete(holdOf(message)?.key ?? NaN);
    else if (this.isOpen) this.endings.set(key, { bytes, atMs });
    else this.pendingEndings.push(bytes);
    if (baud === undefined) return 0;
    const behindMs = Math.max(0, this.freeAtMs - atMs);
    this.freeAtMs = atMs + Math.min(MOST_BEHIND_MS, behindMs + (bytes.length * BITS_PER_BYTE * 1000) / baud);
    return behindMs;
  }

  /** Whether the last that the device heard of this note was its end, whoever sent it. */
  hasEnded(message: MidiMessage): boolean {
    return this.endings.has(endedBy(message) ?? NaN);
  }

  wait(owner: object, message: MidiMessage, go: Turn["go"]): void {
    const turn = { owner, go, level: levelOf(message) };
    if (turn.level !== undefined) this.latest.set(turn.level, turn);
    this.turns.push(turn);
    this.lookLater();
  }

  forget(owner: object): void {
    this.turns = this.turns.slice(this.next).filter((turn) => turn.owner !== owner);
    this.next = 0;
    this.latest.clear();
    for (const turn of this.turns) if (turn.level !== undefined) this.latest.set(turn.level, turn);
  }

  /** Keeps endings until the port is open. */
  addEndings(endings: (readonly number[])[]): void {
    this.pendingEndings.push(...endings);
  }

  /** Call it when the port's state has changed, before anything else is written. */
  settle(): void {
    if (this.isOpen) {
      for (const bytes of this.pendingEndings.splice(0)) {
        this.release(bytes);
        this.wrote(bytes, decode(bytes), undefined);
      }
    } else if (this.connection.state.state === "down") {
      this.pacer?.clear();
      const sinceMs = this.clock.nowMs() - UNNOTICED_MS;
      for (const { bytes, atMs } of this.endings.values()) if (atMs >= sinceMs) this.pendingEndings.push(bytes);
      this.endings.clear();
    }
  }

  move(): void {
    for (let turn = this.turns[this.next]; turn && this.canMove; turn = this.turns[this.next]) {
      this.next++;
      turn.go(turn.level !== undefined && this.latest.get(turn.level) !== turn);
    }
    if (this.next * 2 >= this.turns.length) {
      this.turns = this.turns.slice(this.next);
      this.next = 0;
    }
    if (this.turns.length === 0) this.latest.clear();
    else this.lookLater();
  }

  /** At a port that is down, the queue moves too: its messages are dropped. */
  private get canMove(): boolean {
    const { state } = this.connection.state;
    return (state === "open" || state === "down") && !this.connection.isBusy && !this.pacer?.hasEndings;
  }

  private lookLater(): void {
    if (!this.isOpen) return;
    this.cancelLook ??= this.clock.setTimer(this.clock.nowMs() + LOOK_EVERY_MS, () => {
      this.cancelLook = undefined;
      this.move();
    });
  }
}
