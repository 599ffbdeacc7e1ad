import { decode, type MidiMessage } from "../../midi/message";
import { PANIC_MESSAGES, Sounding } from "../../midi/sounding";
import type { Clock } from "../../base/time/clock";
import { DueQueue } from "../../base/time/due-queue";
import { Schedule } from "../../base/time/schedule";
import type { EarlyOutput, TimedBytes } from "../transports/transport";

/** Puts an ending after a note whose tag would otherwise be the same. */
const AFTER_MS = 1;

interface Stream {
  schedule: Schedule;
  sounding: Sounding;
}

/** A bundle cannot be called back. So each leaves only `aheadMs` early, and a stop's endings are tagged to follow the last. */
export class BundleOutput implements EarlyOutput {
  private readonly queue: DueQueue;
  private readonly streams = new Map<object, Stream>();
  private latestMs = -Infinity;

  constructor(
    private readonly clock: Clock,
    private readonly aheadMs: number,
    private readonly write: (message: MidiMessage, dueMs: number) => void,
  ) {
    this.queue = new DueQueue(clock);
  }

  send(owner: object, timed: TimedBytes): void {
    const stream = this.streams.get(owner) ?? { schedule: new Schedule(this.queue), sounding: new Sounding() };
    this.streams.set(owner, stream);
    const message = decode(timed.bytes);
    const leave = (): void => {
      this.latestMs = Math.max(this.latestMs, timed.dueMs);
      if (!timed.oneShot) stream.sounding.follow(message, timed.releaseVelocity);
      this.write(message, timed.dueMs);
    };
    stream.schedule.add(timed.dueMs - this.aheadMs, leave, timed);
    this.queue.flush();
  }

  stop(owner: object, panic: boolean): void {
    const stream = this.streams.get(owner);
    this.streams.delete(owner);
    stream?.schedule.clear();
    const atMs = Math.max(this.clock.nowMs(), this.latestMs + AFTER_MS);
    for (const ending of [...(stream?.sounding.release() ?? []), ...(panic ? PANIC_MESSAGES : [])])
      this.write(ending, atMs);
  }
}
