import type { Cancel } from "../../base/time/clock";
import type { Timing } from "../../base/time/timing";
import { withMidi } from "../../midi/forms";
import type { MidiMessage } from "../../midi/message";
import type { KeyProfile } from "../../profiles/key-profile";
import { CHORD_MS } from "../keys/importance";
import type { KeyPlan, KeyPlanner, KeyStep } from "../keys/key-planner";
import { metadataOf, type PlayMode } from "./metadata";
import type { Services } from "./services";
import type { Message, TimedOutput } from "./timed-output";

interface Arrival {
  msg: Message;
  timing: Timing;
  arrivedMs: number;
}

export type LiveKeyPlanner = KeyPlanner<Arrival>;
export type LiveKeyPlan = KeyPlan<Arrival>;

/** A note is planned this long before it must be, so that Node-RED's event loop is not what times it. A player's lead is longer. */
const MARGIN_MS = 100;
/** The way to the I/O process. A message that was due sooner would leave late, and shorten a pulse or a gap. */
const HANDOVER_MS = 2;
/** Puts a note-off ahead of a note-on that takes over its share of the supply at the same moment. */
const OFF_FIRST_MS = 1e-4;

/** A planner that has stopped, and how far the port's clock was ahead of its own. */
interface Stopped {
  planner: LiveKeyPlanner;
  aheadMs: number;
}

/** By instrument. Its coils are as warm after a deploy as before. */
const lastStopped = new WeakMap<Services, Map<string, Stopped>>();

/** The instrument with all its limits, as someone who knew nothing of its latency would play it. */
function withoutLatency({ keys, pedal, ...profile }: KeyProfile): KeyProfile {
  return {
    ...profile,
    keys: keys.map((key) => ({ ...key, offsetMs: 0 })),
    latency: [{ velocity: 127, ms: 0 }],
    releaseMs: undefined,
    pedal: pedal && { ...pedal, latencyMs: 0 },
  };
}

/** Runs a key planner live. */
export class KeyDispatch {
  /** Set from the first message after a stop. */
  private playing: { instrument: string; delayAfterMs: number; slackMs: number } | undefined;
  private wake: { atMs: number; cancel: Cancel } | undefined;
  private mode: PlayMode = "together";
  /** The planner in use, which for a note in time with the band is the given one. */
  private planner: LiveKeyPlanner;
  /** When the commands that may not yet have left are due at the port. Those with no cue count as one. */
  private readonly underWay = new Map<number | undefined, number>();

  constructor(
    private readonly services: Services,
    private readonly id: string,
    private given: LiveKeyPlanner,
    private readonly timedOutput: TimedOutput,
    private readonly planned: (plan: LiveKeyPlan, written: number) => void,
  ) {
    this.planner = given;
  }

  get waiting(): number {
    return this.planner.waiting + this.timedOutput.waiting;
  }

  get latencyMs(): number {
    return this.planner.latencyMs + Math.max(0, HANDOVER_MS - this.planner.lookaheadMs);
  }

  play(msg: Message, message: MidiMessage, timing: Timing): void {
    const arrivedMs = this.services.clock.nowMs();
    this.follow(metadataOf(msg).mode ?? "together", arrivedMs);
    const { slackMs } = this.prepare();
    // What comes too late to be on time keeps its spacing. What piled up in a stall stays stale, and is not played.
    const soonestMs = arrivedMs - slackMs - this.planner.lookaheadMs;
    const writtenMs = this.isStale(timing.due, arrivedMs) ? timing.due : Math.max(timing.due, soonestMs);
    this.planner.add(message, writtenMs, { msg, timing, arrivedMs }, metadataOf(msg).downbeat);
    this.release();
  }

  /** Stops, and carries on with another planner. */
  replace(planner: LiveKeyPlanner): void {
    this.services.stop(this.id);
    this.given = this.planner = planner;
    this.mode = "together";
  }

  cancel(): void {
    this.timedOutput.cancel();
    this.wake?.cancel();
    this.wake = undefined;
    this.underWay.clear();
    if (!this.playing) return;
    const { services, planner } = this;
    const aheadMs = this.latencyMs + this.playing.delayAfterMs;
    planner.rewind(services.clock.nowMs() + HANDOVER_MS - aheadMs);
    const stopped = lastStopped.get(services) ?? new Map<string, Stopped>();
    lastStopped.set(services, stopped.set(this.playing.instrument, { planner, aheadMs }));
    this.playing = undefined;
  }

  /** One planner must know all that the coils do, so a note that comes while they work is played as the others are. */
  private follow(mode: PlayMode, nowMs: number): void {
    for (const [cue, dueMs] of this.underWay) if (dueMs < nowMs) this.underWay.delete(cue);
    if (mode === this.mode || this.waiting + this.underWay.size > 0) return;
    this.cancel();
    const { given } = this;
    this.mode = mode;
    this.planner =
      mode === "together" ? given : given.live(mode === "direct" ? withoutLatency(given.profile) : given.profile);
  }

  private prepare(): NonNullable<typeof this.playing> {
    if (this.playing) return this.playing;
    const { services, id, planner } = this;
    const destinations = services.destinationsOf(id);
    const instrument = [
      services.start,
      planner.profile.channel,
      ...(destinations.length > 0 ? destinations : [id]),
    ].join();
    const delayAfterMs = this.mode === "together" ? services.latencies.delayAfter(id) : 0;
    const before = lastStopped.get(services)?.get(instrument);
    if (before) planner.inherit(before.planner, before.aheadMs - this.latencyMs - delayAfterMs);
    // A delay further on is time in hand, if there is no quicker way to another port.
    return (this.playing = { instrument, delayAfterMs, slackMs: destinations.length === 1 ? delayAfterMs : 0 });
  }

  private release(): void {
    const { planner, services } = this;
    for (let next = planner.next; next; next = planner.next) {
      const nowMs = services.clock.nowMs();
      // Keys that are played together arrive one by one.
      const chordMs = Math.min(CHORD_MS, planner.viewMs / 2);
      const atMs = Math.max(next.atMs + planner.viewMs - MARGIN_MS, Math.min(next.tag.arrivedMs, next.atMs) + chordMs);
      if (atMs > nowMs) {
        this.wakeAt(atMs);
        return;
      }
      const fixedMs = nowMs + HANDOVER_MS - this.latencyMs - this.prepare().slackMs;
      for (const step of planner.take(next.atMs, fixedMs, this.isStale(next.atMs, nowMs))) this.issue(step);
    }
  }

  private isStale(writtenMs: number, nowMs: number): boolean {
    return this.services.queue.stalls.isStale(writtenMs + this.planner.viewMs, nowMs);
  }

  private wakeAt(atMs: number): void {
    if (this.wake?.atMs === atMs) return;
    this.wake?.cancel();
    const cancel = this.services.queue.add(atMs, () => {
      this.wake = undefined;
      this.release();
    });
    this.wake = { atMs, cancel };
  }

  private issue({ tag: { msg, timing }, note, plan, commands }: KeyStep<Arrival>): void {
    // Another planner's cues are not passed on, nor the mark of a drum hit: a coil always needs its note-off.
    const { take, trace } = metadataOf(msg);
    for (const { message, sendMs, cue, replaces } of commands) {
      const portMs = sendMs + this.latencyMs + this.prepare().delayAfterMs;
      if (replaces) this.underWay.delete(replaces);
      this.underWay.set(cue, Math.max(portMs, this.underWay.get(cue) ?? portMs));
      const isOff = message.type === "noteoff";
      this.timedOutput.pass({
        ...withMidi(msg, message),
        ...(plan && !isOff && { outcome: plan.outcome }),
        tutti: {
          take,
          ...(this.mode !== "together" && { mode: this.mode }),
          ...(trace !== undefined && { trace }),
          ...(cue && { cue: `${this.id}/${cue}` }),
          ...(replaces && { replaces: `${this.id}/${replaces}` }),
        },
        timing: {
          origin: timing.origin,
          due: sendMs + this.latencyMs - (isOff ? OFF_FIRST_MS : 0),
          latency: timing.latency + this.latencyMs,
        },
      });
    }
    if (plan && note) this.planned(plan, note.note);
  }
}
