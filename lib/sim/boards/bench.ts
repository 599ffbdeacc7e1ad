import { byteMs, decodeUart, type Edge, MIDI_BAUD } from "../../midi/uart";
import type { DeviceUnderTest, TimedByte } from "./devices";
import { loadImage } from "./image";
import { Wire } from "./wire";
import { Mega } from "./mega";
import type { Role } from "./messages";
import { routeThrough } from "./route";

/** What the pins did, in ms from the start of the take. */
export interface Pins {
  durationMs: number;
  /** Pin 9 of each board, which rests low. */
  sendTrigger: Edge[];
  readTrigger: Edge[];
  /** Pin 14 of the send board, which rests high. */
  midiOut: Edge[];
  /** The bytes on `midiOut`. */
  sent: TimedByte[];
}

type Recording = Pick<Pins, "sendTrigger" | "readTrigger" | "midiOut"> & { startMs: number };

const STEP_MS = 5;
/** Longer than the firmware takes to answer a command, or a byte takes to pass. */
const SETTLE_MS = 10;
const QUIET_MS = 50;

/** Two emulated boards and what joins them, in virtual time. Nothing happens between calls. */
export class Bench {
  private readonly flash = loadImage();
  private readonly boards: Partial<Record<Role, Mega>> = {};
  private readonly routed = new Wire();
  private readonly fed = new Wire();
  private route = routeThrough("cable", this.routed);
  private recording: Recording | undefined;
  private timeMs = 0;
  private activeMs = -Infinity;

  /** `stepwise` emulates every cycle, which is slow and gives the same result. */
  constructor(private readonly options: { stepwise?: boolean } = {}) {}

  /** Whether a board is sending, as its LED shows, or fed bytes are still to come. Either may take hours. */
  get playing(): boolean {
    return this.boards.send?.ledOn === true || this.boards.read?.ledOn === true || this.fed.busyUntilMs > this.timeMs;
  }

  /** Whether nothing more will happen until something is asked of the bench. */
  get idle(): boolean {
    const lastMs = Math.max(this.activeMs, this.routed.busyUntilMs, this.fed.busyUntilMs);
    return !this.playing && this.timeMs >= lastMs + SETTLE_MS;
  }

  /** Powers a board up, or resets it. `onUsb` gets each byte that it says. */
  plugIn(role: Role, onUsb: (byte: number) => void): void {
    this.unplug(role);
    const sends = role === "send";
    const wiring = {
      midiIn: sends ? [] : [this.routed, this.fed],
      midiOut: (edge: Edge) => (sends ? this.midiOut(edge) : undefined),
      trigger: (edge: Edge) => this.record(`${role}Trigger`, edge),
      usb: (byte: number, endMs: number) => {
        this.stir(endMs);
        onUsb(byte);
      },
    };
    this.boards[role] = new Mega(this.flash, this.timeMs, wiring, this.options.stepwise);
    this.stir(this.timeMs);
  }

  unplug(role: Role): void {
    if (!this.boards[role]) return;
    this.boards[role] = undefined;
    // Its pins let go, after any frame that is already on its way.
    this.record(`${role}Trigger`, { atMs: this.timeMs, high: false });
    if (role === "send") this.midiOut({ atMs: Math.max(this.timeMs, this.activeMs), high: true });
  }

  writeUsb(role: Role, bytes: Iterable<number>): void {
    const board = this.boards[role];
    board?.writeUsb(bytes);
    if (board) this.stir(board.usbBusyUntilMs);
  }

  setDevice(device: DeviceUnderTest): void {
    this.route = routeThrough(device, this.routed);
  }

  /**
   * Plays bytes into the read board, in order, each held back if the wire is busy. Their times count from a moment just
   * ahead, which is returned in ms of the take, or of the bench if there is no take.
   */
  feed(bytes: readonly TimedByte[], baud = MIDI_BAUD): number {
    const zeroMs = this.timeMs + STEP_MS;
    for (const { byte, atMs } of bytes) this.fed.send(byte, baud, Math.max(this.timeMs, zeroMs + atMs - byteMs(baud)));
    return zeroMs - (this.recording?.startMs ?? 0);
  }

  advance(durationMs = STEP_MS): void {
    for (const endMs = this.timeMs + durationMs; this.timeMs < endMs;) {
      const untilMs = Math.min(endMs, this.timeMs + STEP_MS);
      // Data flows one way, so each part can run the whole step before the next begins it.
      this.boards.send?.runUntil(untilMs);
      this.route.advance(untilMs);
      this.boards.read?.runUntil(untilMs);
      this.timeMs = untilMs;
      this.routed.forget(untilMs - STEP_MS);
      this.fed.forget(untilMs - STEP_MS);
    }
  }

  /** Runs until everything has been sent and delivered. */
  settle(): void {
    while (!this.idle) this.advance();
  }

  /** Replaces any take that was not ended. */
  beginTake(): void {
    this.settle();
    this.recording = { startMs: this.timeMs, sendTrigger: [], readTrigger: [], midiOut: [] };
    this.advance(QUIET_MS);
  }

  /** `baud` is the rate at which `sent` is read from the line. */
  endTake(baud = MIDI_BAUD): Pins {
    if (!this.recording) throw new Error("No take has begun on the simulated bench.");
    this.settle();
    this.advance(QUIET_MS - SETTLE_MS);
    const { startMs, ...edges } = this.recording;
    this.recording = undefined;
    const sent = decodeUart(edges.midiOut, baud).bytes.map(({ byte, endMs }) => ({ byte, atMs: endMs }));
    return { durationMs: this.timeMs - startMs, ...edges, sent };
  }

  private midiOut(edge: Edge): void {
    this.record("midiOut", edge);
    this.route.edge(edge);
  }

  private record(pin: Exclude<keyof Recording, "startMs">, { atMs, high }: Edge): void {
    this.stir(atMs);
    if (!this.recording) return;
    const edges = this.recording[pin];
    if (high !== (edges.at(-1)?.high ?? pin === "midiOut")) edges.push({ atMs: atMs - this.recording.startMs, high });
  }

  private stir(atMs: number): void {
    this.activeMs = Math.max(this.activeMs, atMs);
  }
}
