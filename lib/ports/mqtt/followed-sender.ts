import { readMidi } from "../../midi/forms";
import { setsOffSound } from "../../midi/holds";
import { encode, type MidiMessage } from "../../midi/message";
import { Stalls } from "../../base/time/stalls";
import { readTiming } from "../../base/time/timing";
import type { Input } from "../transports/transport";
import { ClockEstimator } from "./clock-estimator";
import { DueOrder } from "./due-order";
import type { PacketOf } from "./packets";

/** Enough round trips to be within about a millisecond on a poor link. */
const TRIPS_TO_PLAY = 48;
/** A note that the network has made this late is left out. */
const LATEST_MS = 200;
const ORDER_KEPT_MS = 1000;

function soleMessage(hex: string): MidiMessage {
  try {
    const [message, another] = readMidi({ payload: hex });
    if (message && !another) return message;
  } catch {
    // That error gives advice on writing a flow's messages, which is no help here.
  }
  throw new Error("It does not hold one whole MIDI message.");
}

/** What a far end knows of one computer that sends to it. */
export class FollowedSender {
  readonly estimator = new ClockEstimator();
  /** The latest answer, on the sender's clock and on this one. */
  answered = { theirMs: NaN, localMs: NaN };
  private readonly order = new DueOrder();
  private readonly stalls = new Stalls();
  private sequence: number | undefined;

  get isClockKnown(): boolean {
    return this.estimator.trips >= TRIPS_TO_PLAY;
  }

  addTrip({ askedMs, sentMs }: PacketOf<"pong">, atMs: number): void {
    this.estimator.add(askedMs, sentMs, atMs);
    this.answered = { theirMs: sentMs, localMs: atMs };
    this.order.forgetBefore(atMs - ORDER_KEPT_MS);
  }

  /** Gives how many packets were lost before this one. Throws for one that has come before. */
  count(sequence: number): number {
    const missed = sequence - (this.sequence ?? sequence - 1) - 1;
    if (missed < 0) throw new Error("It has come before.");
    this.sequence = sequence;
    return missed;
  }

  /** Nothing that it sent is still queued. */
  stopped(): void {
    this.order.forgetBefore(Infinity);
  }

  /** What it sends until it is back is passed over, and is not missed. */
  lost(): void {
    this.sequence = undefined;
    this.stopped();
  }

  /** The message, with its times on this computer's clock, or nothing if it is too late to play. Real-time path. */
  translate(packet: PacketOf<"midi">, atMs: number): Input | undefined {
    const { estimator } = this;
    const { hex, sentMs, originMs, dueMs, latencyMs: latency, cue, replaces, oneShot, releaseVelocity } = packet;
    const message = soleMessage(hex);
    const estimateMs = readTiming({ origin: estimator.toLocalMs(dueMs) }, atMs).due;
    const leftMs = estimator.toLocalMs(sentMs) + estimator.uncertaintyMs;
    const expectedMs = Math.max(estimateMs, leftMs);
    this.stalls.notice(leftMs, atMs);
    if (setsOffSound(message) && (atMs - expectedMs > LATEST_MS || this.stalls.isStale(expectedMs, atMs)))
      return undefined;
    const due = this.order.place(dueMs, estimateMs);
    const timing = { origin: due - (dueMs - originMs), due, latency };
    return {
      event: "input",
      bytes: encode(message),
      atMs,
      timing,
      handling: { cue, replaces, oneShot, releaseVelocity },
    };
  }
}
