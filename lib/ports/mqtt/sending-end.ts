import type { Cancel } from "../../base/time/clock";
import { Throttle } from "../../base/time/throttle";
import { Watchdog } from "../../base/time/watchdog";
import type { EarlyOutput, TimedBytes } from "../transports/transport";
import type { End, EndParts } from "./end";
import { FIRST_CONTACT_MS, LOST_MS, type Packet, type PacketOf, pongTopic, REPORT_EVERY_MS } from "./packets";

const MOST_FAR_ENDS = 256;
/** Where flows form a ring, a panic comes back, and must not go round for ever. */
const PANIC_ECHO_MS = 500;

const cannotPlay = (topic: string, problem: string): string => `The computer that plays "${topic}" says: ${problem}`;

/** The end that a `midi-out` has. It publishes music at once, tells far ends its time, and knows which of them follow it. */
export class SendingEnd implements End, EarlyOutput {
  private readonly farEnds = new Map<string, { silence: Watchdog; uncertaintyMs: number; problem?: string }>();
  private readonly playing = new WeakSet<object>();
  private readonly reports: Throttle<void>;
  private readonly cancelFirstContact: Cancel;
  private isOpen = false;
  private sequence = 0;
  private panicMs = -Infinity;

  constructor(private readonly parts: EndParts) {
    const { clock, topic } = parts;
    this.reports = new Throttle(clock, REPORT_EVERY_MS, () => {
      const each = [...this.farEnds.values()].map(({ uncertaintyMs }) => uncertaintyMs);
      if (each.length > 0) parts.report({ event: "clock", uncertaintyMs: Math.max(...each) });
    });
    const reason = `No computer is listening to "${topic}". Start the far one, with a midi in on this broker and topic.`;
    this.cancelFirstContact = clock.setTimer(clock.nowMs() + FIRST_CONTACT_MS, () =>
      parts.change({ state: "down", brief: "no far end", reason }),
    );
  }

  /** Real-time path. */
  send(owner: object, timed: TimedBytes): void {
    const { bytes, originMs, dueMs, latencyMs = 0, cue, replaces, oneShot, releaseVelocity } = timed;
    const { id: from, topic, clock } = this.parts;
    const [hex, sequence] = [Buffer.from(bytes).toString("hex"), ++this.sequence];
    const times = { sentMs: clock.nowMs(), originMs, dueMs, latencyMs };
    this.parts.publish(topic, { type: "midi", from, sequence, hex, ...times, cue, replaces, oneShot, releaseVelocity });
    this.playing.add(owner);
    this.panicMs = -Infinity;
  }

  stop(owner: object, panic: boolean): void {
    const { id: from, topic, clock } = this.parts;
    const isNeeded = this.playing.delete(owner) || (panic && clock.nowMs() - this.panicMs > PANIC_ECHO_MS);
    if (!isNeeded) return;
    if (panic) this.panicMs = clock.nowMs();
    this.parts.publish(topic, { type: "stop", from, sequence: ++this.sequence, panic });
  }

  hear(packet: Packet, atMs: number): void {
    if (packet.type === "ping") this.answer(packet, atMs);
    else if (packet.type === "bye") this.lose(packet.from, "has left");
  }

  close(): void {
    this.cancelFirstContact();
    this.reports.cancel();
    for (const { silence } of this.farEnds.values()) silence.clear();
  }

  private answer({ from, sentMs, follows, problem }: PacketOf<"ping">, atMs: number): void {
    const { id, topic, clock } = this.parts;
    this.parts.publish(pongTopic(topic, from), { type: "pong", from: id, askedMs: sentMs, sentMs: atMs });
    const followed = follows.find((each) => each.id === id);
    // A ping that was held up in a dead link shows nothing about the link now.
    if (!followed || atMs - followed.answeredMs > LOST_MS) return;
    const known = this.farEnds.get(from);
    if (!known && this.farEnds.size >= MOST_FAR_ENDS)
      throw new Error(`The topic has ${MOST_FAR_ENDS} far ends already.`);
    const silence = known?.silence ?? new Watchdog(clock);
    silence.wait(LOST_MS, () => this.lose(from, "stopped answering"));
    this.farEnds.set(from, { silence, uncertaintyMs: followed.uncertaintyMs, problem });
    if (!known || known.problem !== problem) {
      this.cancelFirstContact();
      this.review();
      if (problem !== undefined && this.isOpen)
        this.parts.complaints.doubt(`${cannotPlay(topic, problem)} Others play on.`);
    }
    this.reports.offer();
  }

  /** The port is open while any far end can play. */
  private review(): void {
    const problems = [...this.farEnds.values()].map(({ problem }) => problem);
    const [wasOpen, [first = ""]] = [this.isOpen, problems];
    this.isOpen = problems.includes(undefined);
    if (!this.isOpen)
      this.parts.change({ state: "down", brief: "far port down", reason: cannotPlay(this.parts.topic, first) });
    else if (!wasOpen) this.parts.change({ state: "open" });
  }

  private lose(farEnd: string, how: string): void {
    this.farEnds.get(farEnd)?.silence.clear();
    if (!this.farEnds.delete(farEnd)) return;
    const reason = `A computer that was playing "${this.parts.topic}" ${how}. Check its power and its network.`;
    this.isOpen &&= [...this.farEnds.values()].some(({ problem }) => problem === undefined);
    if (this.isOpen) this.parts.complaints.doubt(`${reason} Others play on.`);
    else this.parts.change({ state: "down", brief: "link lost", reason });
  }
}
