import { setsOffSound, startsNote } from "../../midi/holds";
import { decode, encode } from "../../midi/message";
import { weightOf } from "../../midi/queue-limiter";
import { Sounding } from "../../midi/sounding";
import type { Clock } from "../../base/time/clock";
import { DueQueue } from "../../base/time/due-queue";
import { Schedule } from "../../base/time/schedule";
import { Stalls } from "../../base/time/stalls";
import { Throttle } from "../../base/time/throttle";
import type { Listener } from "./connection";
import type { DeviceOutput } from "./device-output";
import { NOTHING_YET, type Outgoing, type PortEvent } from "./protocol";
import { COUNTS_EVERY_MS, LATE_MS } from "./sender";
import { Tracer } from "./tracer";

/**
 * One node's output to a port whose other end keeps the time. Each message is handed on at once. It is also kept until
 * it is due, to be counted and traced then, and to be handed on afresh if the link is lost and comes back before that.
 */
export class EarlySender {
  private readonly schedule: Schedule;
  /** In the order in which they came, each with when it was handed on, if it has been. */
  private readonly kept = new Map<Outgoing, number | undefined>();
  private readonly cued = new Map<string, Set<Outgoing>>();
  /** These came due while the port was opening. */
  private overdue: Outgoing[] = [];
  private readonly stalls = new Stalls();
  private readonly sounding = new Sounding();
  private readonly counts = { ...NOTHING_YET };
  private readonly countsChanged: Throttle<void>;
  private readonly tracer: Tracer;

  constructor(
    private readonly output: DeviceOutput,
    private readonly clock: Clock,
    private readonly tell: Listener,
  ) {
    this.schedule = new Schedule(new DueQueue(clock));
    this.tracer = new Tracer(clock, tell);
    this.countsChanged = new Throttle(clock, COUNTS_EVERY_MS, () =>
      tell({ event: "counts", ...this.counts, waiting: this.schedule.weight + this.overdue.length }),
    );
  }

  /** Real-time path. */
  send(outgoing: Outgoing): void {
    const { cue, replaces, dueMs, bytes } = outgoing;
    this.counts.taken += weightOf(bytes);
    if (replaces !== undefined) {
      for (const withdrawn of this.cued.get(replaces) ?? []) this.kept.delete(withdrawn);
      this.cued.delete(replaces);
    }
    if (cue !== undefined) this.cued.set(cue, (this.cued.get(cue) ?? new Set<Outgoing>()).add(outgoing));
    this.kept.set(outgoing, undefined);
    if (this.output.isOpen) this.handOn(outgoing);
    this.schedule.add(dueMs, () => this.cameDue(outgoing), outgoing, weightOf(bytes));
    this.countsChanged.offer();
  }

  hear(event: PortEvent): void {
    if (event.event === "doubt" || event.event === "fault" || event.event === "clock") this.tell(event);
    if (event.event !== "state") return;
    this.tell(event);
    this.output.settle();
    if (event.state === "open") {
      // These notes were sounding when the link went, and their endings may never have crossed.
      for (const ending of this.sounding.release()) this.output.write(encode(ending));
      for (const outgoing of [...this.kept.keys()]) this.handOn(outgoing);
    } else {
      // If only the way back is cut, this still arrives.
      this.output.connection.early?.stop(this, false);
      for (const outgoing of this.kept.keys()) this.kept.set(outgoing, undefined);
    }
    for (const outgoing of this.overdue.splice(0)) this.cameDue(outgoing);
  }

  cancel(panic: boolean): void {
    this.output.connection.early?.stop(this, panic);
    this.schedule.clear();
    this.kept.clear();
    this.cued.clear();
    this.overdue = [];
    const endings = this.sounding.release().map(encode);
    // A far end that is cut off ends its notes by itself.
    for (const bytes of endings) this.tracer.released(bytes);
    if (!this.output.isOpen) this.output.addEndings(endings);
    this.countsChanged.offer();
  }

  close(): void {
    this.cancel(false);
    this.countsChanged.cancel();
    this.tracer.close();
  }

  /** Real-time path. */
  private handOn(outgoing: Outgoing): void {
    const [nowMs, message] = [this.clock.nowMs(), decode(outgoing.bytes)];
    this.stalls.notice(outgoing.expectedMs, nowMs);
    if (!outgoing.stamped && setsOffSound(message) && this.stalls.isStale(outgoing.expectedMs, nowMs)) {
      this.counts.stale += Number(startsNote(message));
      this.kept.delete(outgoing);
    } else {
      this.output.connection.early?.send(this, outgoing);
      this.kept.set(outgoing, nowMs);
    }
  }

  private cameDue(outgoing: Outgoing): void {
    const { cue } = outgoing;
    if (this.output.connection.state.state === "opening") {
      this.overdue.push(outgoing);
      return;
    }
    const handedMs = this.kept.get(outgoing);
    const fellows = cue === undefined ? undefined : this.cued.get(cue);
    if (cue !== undefined && fellows?.delete(outgoing) && fellows.size === 0) this.cued.delete(cue);
    if (handedMs !== undefined) this.countSent(outgoing, handedMs);
    else if (this.kept.has(outgoing)) this.counts.dropped++;
    this.kept.delete(outgoing);
    this.countsChanged.offer();
  }

  private countSent(outgoing: Outgoing, handedMs: number): void {
    const { dueMs, originMs } = outgoing;
    this.counts.sent++;
    if (handedMs - dueMs > LATE_MS) this.counts.late++;
    if (!outgoing.oneShot) this.sounding.follow(decode(outgoing.bytes), outgoing.releaseVelocity);
    this.tracer.sent(outgoing, undefined);
    if (outgoing.stamped) this.tell({ event: "sent", originMs, atMs: Math.max(dueMs, handedMs) });
  }
}
