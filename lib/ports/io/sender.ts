import { weightOf } from "../../midi/queue-limiter";
import { setsOffSound, startsNote } from "../../midi/holds";
import { decode, encode, type MidiMessage } from "../../midi/message";
import { Sounding } from "../../midi/sounding";
import type { Clock } from "../../base/time/clock";
import type { DueQueue } from "../../base/time/due-queue";
import type { HeadStart } from "../../base/time/head-start";
import { Schedule } from "../../base/time/schedule";
import type { Stalls } from "../../base/time/stalls";
import { Throttle } from "../../base/time/throttle";
import type { Listener } from "./connection";
import type { DeviceOutput } from "./device-output";
import { NOTHING_YET, type Outgoing, type PortEvent } from "./protocol";
import { Tracer } from "./tracer";

/** A listener can hear a gap from about here (Hayward, section I.A). */
export const LATE_MS = 10;
/** The settings at the head of a song take a cable up to this long, and are no overload. */
const CROWDED_MS = 100;
export const COUNTS_EVERY_MS = 250;

/** What all the senders of an engine share. */
export interface Timekeeping {
  queue: DueQueue;
  headStart: HeadStart;
  chores: Clock;
}

/** One node's output: it sends each message when it is due, and knows what it has left sounding. */
export class Sender {
  private readonly schedule: Schedule;
  private readonly sounding = new Sounding();
  private readonly counts = { ...NOTHING_YET };
  private readonly countsChanged: Throttle<void>;
  private readonly tracer: Tracer;
  private inLine = 0;

  /** `baud` is the rate of the cable that the port has, or may have. */
  constructor(
    private readonly output: DeviceOutput,
    private readonly baud: number | undefined,
    private readonly time: Timekeeping,
    private readonly tell: Listener,
  ) {
    this.schedule = new Schedule(time.queue);
    this.tracer = new Tracer(time.chores, tell);
    this.countsChanged = new Throttle(time.chores, COUNTS_EVERY_MS, () =>
      tell({ event: "counts", ...this.counts, waiting: this.schedule.weight + this.inLine }),
    );
  }

  /** Real-time path. */
  send(outgoing: Outgoing): void {
    const [message, weight] = [decode(outgoing.bytes), weightOf(outgoing.bytes)];
    this.counts.taken += weight;
    this.schedule.add(outgoing.dueMs, () => this.cameDue(outgoing, message), outgoing, weight);
    this.time.queue.flush();
    this.countsChanged.offer();
  }

  hear(event: PortEvent): void {
    if (event.event === "action") this.tell(event);
    if (event.event === "doubt") this.tell(event);
    if (event.event !== "state") return;
    this.tell(event);
    this.output.settle();
    // A device that was unplugged in mid-note never got its note-off.
    this.release();
    // The other senders on this output release their notes first, or they might end one that has only just begun.
    queueMicrotask(() => this.output.move());
  }

  cancel(panic: boolean): void {
    this.schedule.clear();
    this.output.forget(this);
    this.inLine = 0;
    this.release();
    if (panic && this.output.isOpen) this.output.panic();
    this.countsChanged.offer();
  }

  close(): void {
    this.cancel(false);
    this.output.addEndings(this.sounding.release().map(encode));
    this.countsChanged.cancel();
    this.tracer.close();
  }

  private release(): void {
    if (!this.output.isOpen) return;
    for (const message of this.sounding.release()) {
      const bytes = encode(message);
      this.output.release(bytes);
      this.output.wrote(bytes, message, this.baud);
      this.tracer.released(bytes);
    }
  }

  /** Real-time path. */
  private cameDue(outgoing: Outgoing, message: MidiMessage): void {
    if (!this.output.isBlocked) {
      this.deliver(outgoing, message, this.time.queue.stalls, false);
      return;
    }
    const weight = weightOf(outgoing.bytes);
    this.inLine += weight;
    this.output.wait(this, message, (isNeedless) => {
      this.inLine -= weight;
      this.deliver(outgoing, message, this.output.stalls, isNeedless);
    });
  }

  /** Real-time path. */
  private deliver(outgoing: Outgoing, message: MidiMessage, stalls: Stalls, isNeedless: boolean): void {
    const { expectedMs, stamped } = outgoing;
    const nowMs = this.time.queue.clock.nowMs();
    stalls.notice(expectedMs, nowMs);
    if (!this.output.isOpen) this.counts.dropped++;
    // A measurement goes by when each message left, and counts on every one.
    else if (stamped || !stalls.isStale(expectedMs, nowMs)) this.write(outgoing, message);
    else if (setsOffSound(message)) this.counts.stale += Number(startsNote(message));
    else if (!isNeedless && !(this.sounding.endsNothing(message) && this.output.hasEnded(message)))
      this.write(outgoing, message);
    this.countsChanged.offer();
  }

  /** Real-time path. The write comes first, and the book-keeping after it. */
  private write(outgoing: Outgoing, message: MidiMessage): void {
    const { bytes, dueMs, originMs } = outgoing;
    const { counts, time } = this;
    const atMs = outgoing.stamped ? time.chores.nowMs() : undefined;
    const soundsAtMs = time.headStart.timed(() => this.output.write(bytes));
    const behindMs = this.output.wrote(bytes, message, this.baud);
    this.tracer.sent(outgoing, soundsAtMs);
    if (!outgoing.oneShot) this.sounding.follow(message, outgoing.releaseVelocity);
    counts.sent++;
    if (time.queue.clock.nowMs() - dueMs > LATE_MS) counts.late++;
    // The pieces of a dump are meant to wait for each other.
    if (behindMs > CROWDED_MS && message.type !== "sysex") counts.crowded++;
    if (atMs !== undefined) this.tell({ event: "sent", originMs, atMs });
    if (soundsAtMs !== undefined) this.tell({ event: "strike", originMs, soundsAtMs });
  }
}
