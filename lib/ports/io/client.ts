import { weightOf } from "../../midi/queue-limiter";
import { startsNote } from "../../midi/holds";
import { encode, type MidiMessage } from "../../midi/message";
import type { Clock } from "../../base/time/clock";
import { FRESH_MS } from "../../base/time/stalls";
import type { Timing } from "../../base/time/timing";
import { Watchdog } from "../../base/time/watchdog";
import { PendingNoteOffs } from "./pending-note-offs";
import { type Direction, longestBootMs, type PortSpec } from "../port-spec";
import type { Handling, Link, LinkEvents, PortEvent, Report } from "./protocol";

const RESTART_MS = 500;
const LONGEST_CLOSE_MS = 3000;
/** The first note or chord, if it is sent as the flows start, waits this much longer for its port before it can be stale. */
const FIRST_OPENING_MS = 2500;
/** An engine that has not answered for this long is frozen, or stuck in a driver. */
const LONGEST_SILENCE_MS = 20_000;
/** Windows's driver returns only when a SysEx message has left, at a MIDI cable's pace. */
const CABLE_MS_PER_BYTE = 0.32;

export interface PortHandle {
  send(message: MidiMessage, timing: Timing, handling: Handling): void;
  /** How much has been sent here and has not yet left, as a queue's limit counts it. */
  waiting(): number;
  /** Drops what is queued and releases what is sounding. */
  cancel(panic: boolean): void;
  /** Tells the computer that sends to this input why its notes cannot be played, or that they can. */
  setOnward(problem: string | undefined): void;
  /** Cancels. A serial port stays open until the deploy is over, unless `keep` is false. */
  close(options?: { keep: boolean }): Promise<void>;
}

interface User {
  port: PortSpec;
  direction: Direction;
  listen: (event: PortEvent) => void;
  hasOpened: boolean;
  firstNoteMs?: number;
  /** Weights of messages, since the engine started. */
  handedOver: number;
  finished: number;
}

/** The flow's side of the I/O engine. It starts the engine on first use, and again if it dies or freezes. */
export class IoClient {
  private link: Link | undefined;
  private restarting = false;
  private readonly users = new Map<number, User>();
  private readonly closing = new Map<number, () => void>();
  private readonly pendingNoteOffs = new PendingNoteOffs();
  private readonly watchdog: Watchdog;
  private longestBytes = 0;
  private lastId = 0;

  constructor(
    private readonly startEngine: (events: LinkEvents) => Link,
    private readonly clock: Clock,
  ) {
    this.watchdog = new Watchdog(clock);
  }

  open(port: PortSpec, direction: Direction, listen: (event: PortEvent) => void): PortHandle {
    const id = ++this.lastId;
    const user: User = { port, direction, listen, hasOpened: false, handedOver: 0, finished: 0 };
    this.users.set(id, user);
    if (this.link) this.attach(id, user);
    else if (!this.restarting) this.start();
    return {
      send: (message, timing, handling) => this.send(id, user, message, timing, handling),
      waiting: () => user.handedOver - user.finished,
      cancel: (panic) => {
        user.finished = user.handedOver;
        this.link?.request({ op: "cancel", id, panic });
      },
      setOnward: (problem) => this.link?.request({ op: "onward", id, problem }),
      close: ({ keep } = { keep: true }) => this.close(id, keep),
    };
  }

  /** The flows have started, so ports that no node has taken up again are closed. */
  deployed(): void {
    this.link?.request({ op: "deployed" });
  }

  /** Real-time path. */
  private send(id: number, user: User, message: MidiMessage, timing: Timing, handling: Handling): void {
    const { cue, replaces, oneShot, releaseVelocity, stamped, trace } = handling;
    const bytes = encode(message);
    if (!this.link) return;
    const readyMs = Math.max(timing.due, this.clock.nowMs());
    if (startsNote(message)) user.firstNoteMs ??= readyMs;
    const isFirst = !user.hasOpened && readyMs <= (user.firstNoteMs ?? readyMs) + FRESH_MS;
    this.link.request({
      op: "send",
      id,
      bytes,
      dueMs: timing.due,
      expectedMs: readyMs + (isFirst ? FIRST_OPENING_MS + longestBootMs(user.port) : 0),
      originMs: timing.origin,
      cue,
      replaces,
      oneShot,
      releaseVelocity,
      stamped,
      trace,
      latencyMs: trace === undefined && user.port.kind !== "mqtt" ? undefined : timing.latency,
    });
    user.handedOver += weightOf(bytes);
    if (!oneShot) this.pendingNoteOffs.follow(user.port.identity, message, releaseVelocity);
    this.longestBytes = Math.max(this.longestBytes, bytes.length);
    if (this.watchdog.isWaiting) return;
    this.watchdog.wait(LONGEST_SILENCE_MS + this.longestBytes * CABLE_MS_PER_BYTE, () =>
      this.link?.end("it stopped answering"),
    );
  }

  private attach(id: number, { port, direction }: User): void {
    const pendingEndings = direction === "out" ? this.pendingNoteOffs.collect(port.identity) : [];
    this.link?.request({ op: "attach", id, port, direction, pendingEndings });
  }

  private start(): void {
    this.link = this.startEngine({ report: (report) => this.hear(report), lost: (cause) => this.lose(cause) });
    for (const [id, user] of this.users) this.attach(id, user);
  }

  /** Real-time path. */
  private hear(report: Report): void {
    const user = this.users.get(report.id);
    // Every message that is sent is answered by one of these.
    if (report.event === "counts" || report.event === "state" || report.event === "detached") this.watchdog.clear();
    if (report.event === "detached") this.closing.get(report.id)?.();
    if (!user) return;
    if (report.event === "counts") user.finished = Math.max(user.finished, report.taken - report.waiting);
    else if (report.event === "state" && (report.state === "open" || report.state === "down")) user.hasOpened = true;
    user.listen(report);
  }

  private lose(cause: string): void {
    this.link = undefined;
    this.watchdog.clear();
    this.pendingNoteOffs.fallDue();
    for (const finish of this.closing.values()) finish();
    if (this.users.size === 0) return;
    const reason = `Tutti's I/O process ended (${cause}), and the notes it had queued are lost. It is being restarted.`;
    this.restarting = true;
    for (const user of this.users.values()) {
      user.handedOver = user.finished = 0;
      user.listen({ event: "state", state: "down", brief: "restarting", reason });
    }
    this.clock.setTimer(this.clock.nowMs() + RESTART_MS, () => {
      this.restarting = false;
      if (this.users.size > 0) this.start();
    });
  }

  private close(id: number, keep: boolean): Promise<void> {
    const { link } = this;
    if (!this.users.delete(id) || !link) return Promise.resolve();
    return new Promise((resolve) => {
      const finish = (): void => {
        cancelTimeout();
        this.closing.delete(id);
        resolve();
      };
      const cancelTimeout = this.clock.setTimer(this.clock.nowMs() + LONGEST_CLOSE_MS, finish);
      this.closing.set(id, finish);
      link.request({ op: "detach", id, keep });
    });
  }
}
