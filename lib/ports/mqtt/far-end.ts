import type { Cancel } from "../../base/time/clock";
import { Throttle } from "../../base/time/throttle";
import { Watchdog } from "../../base/time/watchdog";
import { counted } from "../../base/words";
import type { End, EndParts } from "./end";
import { FollowedSender } from "./followed-sender";
import {
  FIRST_CONTACT_MS,
  LONGEST_PROBLEM,
  LOST_MS,
  MOST_SENDERS,
  type Packet,
  type PacketOf,
  pingTopic,
  REPORT_EVERY_MS,
} from "./packets";

/** Not a round number, so that it keeps step with neither a beat nor Wi-Fi's beacons. */
const PING_EVERY_MS = 89;
/** A new sender's clock is asked more often, until there are this many trips. */
const EAGER = { everyMs: 23, trips: 400 };
/** A lost sender's clock is remembered for this long, so that it plays again as soon as it is back. */
const REMEMBERED_MS = 30_000;

/** The end that a `midi-in` has. It follows each sender's clock, and gives their messages with times on its own. */
export class FarEnd implements End {
  private readonly senders = new Map<string, FollowedSender>();
  /** The senders that are answering, and whose clocks are known. */
  private readonly playing = new Map<string, Watchdog>();
  private readonly reports: Throttle<number>;
  private readonly cancelFirstContact: Cancel;
  private cancelPing: Cancel;
  private leftOut = 0;

  constructor(private readonly parts: EndParts) {
    const { clock, topic } = parts;
    this.reports = new Throttle(clock, REPORT_EVERY_MS, (uncertaintyMs) =>
      parts.report({ event: "clock", uncertaintyMs }),
    );
    const reason = `No computer is sending to "${topic}". Start the one that has a midi out on this broker and topic.`;
    this.cancelFirstContact = clock.setTimer(clock.nowMs() + FIRST_CONTACT_MS, () =>
      parts.change({ state: "down", brief: "no sender", reason }),
    );
    this.cancelPing = clock.setTimer(clock.nowMs(), () => this.ping());
  }

  /** Real-time path. */
  hear(packet: Packet, atMs: number): void {
    const sender = this.playing.has(packet.from) ? this.senders.get(packet.from) : undefined;
    if (packet.type === "pong") this.timeTrip(packet, atMs);
    else if (packet.type === "bye") {
      this.lose(packet.from, "has left");
      this.senders.delete(packet.from);
    } else if (packet.type === "stop") {
      // A panic counts even from a sender whose clock is not known yet.
      sender?.count(packet.sequence);
      if (sender || packet.panic) this.stop(packet.panic);
    } else if (packet.type === "midi" && sender) this.play(sender, packet, atMs);
  }

  close(): void {
    this.cancelPing();
    this.cancelFirstContact();
    this.reports.cancel();
    for (const silence of this.playing.values()) silence.clear();
  }

  private play(sender: FollowedSender, packet: PacketOf<"midi">, atMs: number): void {
    const { complaints, topic } = this.parts;
    if (sender.count(packet.sequence) > 0) {
      // What was lost may have been a note-off, or a stop.
      this.stop(false);
      complaints.fault(`The broker dropped messages on "${topic}", so the notes were ended. It may be overloaded.`);
    }
    const input = sender.translate(packet, atMs);
    if (input) this.parts.report(input);
    else {
      const late = `${counted(++this.leftOut, "note")} so far came too late over "${topic}", and went unplayed.`;
      complaints.fault(`${late} The network stalled; a longer lead gives more slack.`);
    }
  }

  private stop(panic: boolean): void {
    for (const sender of this.senders.values()) sender.stopped();
    this.parts.report({ event: "stop", panic });
  }

  private ping(): void {
    const { id: from, topic, clock } = this.parts;
    const nowMs = clock.nowMs();
    for (const [id, { answered }] of this.senders)
      if (nowMs - answered.localMs > REMEMBERED_MS && !this.playing.has(id)) this.senders.delete(id);
    const follows = [...this.senders]
      .filter(([id]) => this.playing.has(id))
      .map(([id, { answered, estimator }]) => ({
        id,
        answeredMs: answered.theirMs,
        uncertaintyMs: estimator.uncertaintyMs,
      }));
    const problem = this.parts.onwardProblem()?.slice(0, LONGEST_PROBLEM);
    this.parts.publish(pingTopic(topic), { type: "ping", from, sentMs: clock.nowMs(), follows, problem });
    if (follows.length > 0) this.reports.offer(Math.max(...follows.map(({ uncertaintyMs }) => uncertaintyMs)));
    const isEager = [...this.senders.values()].some(
      ({ estimator, answered }) => estimator.trips < EAGER.trips && nowMs - answered.localMs < LOST_MS,
    );
    this.cancelPing = clock.setTimer(nowMs + (isEager ? EAGER.everyMs : PING_EVERY_MS), () => this.ping());
  }

  private timeTrip(pong: PacketOf<"pong">, atMs: number): void {
    const { from, askedMs } = pong;
    if (askedMs > atMs) throw new Error("It answers a question that has not been asked.");
    // An answer that was held up in a dead link shows nothing about the link now.
    if (atMs - askedMs > LOST_MS) return;
    if (!this.senders.has(from) && this.senders.size >= MOST_SENDERS)
      throw new Error(`The topic has ${MOST_SENDERS} senders already.`);
    const sender = this.senders.get(from) ?? new FollowedSender();
    this.senders.set(from, sender);
    sender.addTrip(pong, atMs);
    if (!sender.isClockKnown) {
      this.lose(from, "has a clock that jumped");
      return;
    }
    const isFirst = this.playing.size === 0;
    const silence = this.playing.get(from) ?? new Watchdog(this.parts.clock);
    this.playing.set(from, silence);
    silence.wait(LOST_MS, () => this.lose(from, "stopped answering"));
    this.cancelFirstContact();
    if (isFirst) this.parts.change({ state: "open" });
  }

  private lose(id: string, how: string): void {
    this.playing.get(id)?.clear();
    if (!this.playing.delete(id)) return;
    this.senders.get(id)?.lost();
    const reason = `The computer that was sending to "${this.parts.topic}" ${how}, so its notes were ended.`;
    if (this.playing.size === 0) this.parts.change({ state: "down", brief: "link lost", reason });
    else {
      this.stop(false);
      this.parts.complaints.doubt(reason);
    }
  }
}
