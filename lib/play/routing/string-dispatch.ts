import type { Input, PartPlanner, Step } from "../instruments/part-planner";
import type { Command, NotePlan } from "../instruments/string-planner";
import { withMidi } from "../../midi/forms";
import { Sounding } from "../../midi/sounding";
import type { Cancel } from "../../base/time/clock";
import type { Timing } from "../../base/time/timing";
import type { Carriages } from "./carriages";
import { metadataOf, type PlayMode } from "./metadata";
import type { Message, TimedOutput } from "./timed-output";
import type { Services } from "./services";

export type LivePlanner = PartPlanner<{ msg: Message; timing: Timing }>;

/**
 * A note is planned this long before its window closes, so that Node-RED's event loop is not what times it. A player's
 * lead is longer, so a song loses none of its window; a keyboard loses this much.
 */
const MARGIN_MS = 100;

/** Runs a string planner live, and keeps its picture of the robot true when its plans are cancelled. */
export class StringDispatch {
  /** Of the robot that it plays, which other nodes may play too. Null if the wires show none. */
  private carriages: Carriages | null | undefined;
  private readonly sounding = new Sounding();
  private lastSendMs = -Infinity;
  private delayAfterMs = 0;
  private wake: { forMs: number; cancel: Cancel } | undefined;

  constructor(
    private readonly services: Services,
    private readonly id: string,
    private planner: LivePlanner,
    private readonly timedOutput: TimedOutput,
    private readonly planned: (plan: NotePlan, written: number) => void,
    private readonly mode: PlayMode = "together",
  ) {}

  get waiting(): number {
    return this.planner.waiting + this.timedOutput.waiting;
  }

  play(msg: Message, input: Input, timing: Timing): void {
    this.planner.add(input, timing.due, { msg, timing });
    if (this.planner.lookaheadMs > 0) this.arm();
    else this.release(Infinity);
  }

  /** For a robot that has just been switched on, and has homed itself. */
  reset(): void {
    this.services.stop(this.id);
    this.prepare();
    this.planner.assume();
    for (const [channel, fret] of this.planner.frets) this.carriages?.move(channel, fret, this);
  }

  /** Stops, and carries on with another planner from where the carriages are. */
  replace(planner: LivePlanner): void {
    this.services.stop(this.id);
    planner.assume(this.planner.frets);
    this.planner = planner;
  }

  cancel(): void {
    this.timedOutput.cancel();
    this.planner.rewind(this.services.clock.nowMs() - this.delayAfterMs);
    this.arm();
    this.sounding.release();
    this.lastSendMs = -Infinity;
    this.carriages?.correct(this.planner.frets, this);
    // This may be the start of a deploy that leads the node to another robot.
    if (this.carriages) this.carriages = undefined;
  }

  private arm(): void {
    const { nextMs, lookaheadMs } = this.planner;
    if (nextMs === this.wake?.forMs) return;
    this.wake?.cancel();
    this.wake = undefined;
    if (nextMs === undefined) return;
    const cancel = this.services.queue.add(nextMs + lookaheadMs - Math.min(MARGIN_MS, lookaheadMs), () => {
      this.wake = undefined;
      this.release(nextMs);
      this.arm();
    });
    this.wake = { forMs: nextMs, cancel };
  }

  private release(untilMs: number): void {
    this.prepare();
    for (const step of this.planner.take(untilMs)) {
      this.issue(step);
      if (step.plan && step.input.type === "noteon") this.planned(step.plan, step.input.note);
    }
  }

  private prepare(): void {
    const { services, id, planner } = this;
    if (this.carriages === undefined) {
      const destinations = services.destinationsOf(id);
      this.carriages = destinations.length > 0 ? services.carriagesOf(destinations) : null;
      planner.assume(this.carriages?.frets);
    }
    this.delayAfterMs = this.mode === "together" ? services.latencies.delayAfter(id) : 0;
    const sentMs = services.clock.nowMs() - this.delayAfterMs;
    planner.settle(sentMs);
    // Taking up another's positions forgets this planner's own notes, so it waits until they are over.
    const isAtRest = this.sounding.isSilent && this.lastSendMs <= sentMs;
    if (isAtRest && this.carriages?.differFrom(planner.frets)) planner.assume(this.carriages.frets);
    else
      for (const [channel, fret] of planner.frets)
        if (fret > 0 && this.carriages?.isHome(channel)) planner.homed(channel);
  }

  private follow({ message, sendMs }: Command): void {
    if (message.type !== "noteon" && message.type !== "noteoff") return;
    this.sounding.follow(message);
    this.lastSendMs = Math.max(this.lastSendMs, sendMs);
    const fret = message.type === "noteon" ? this.planner.frets.get(message.channel) : undefined;
    const isToCome = (): boolean => this.services.clock.nowMs() < sendMs + this.delayAfterMs;
    if (fret !== undefined) this.carriages?.move(message.channel, fret, this, isToCome);
  }

  private issue({ tag: { msg, timing }, plan, commands }: Step<{ msg: Message; timing: Timing }>): void {
    const fate = plan && { outcome: plan.outcome, ...("rescued" in plan && plan.rescued && { rescued: true }) };
    for (const command of commands) this.follow(command);
    const releaseVelocity = this.planner.profile.noteOffVelocity;
    const owner = this.mode === "together" ? this.id : `${this.id}/${this.mode}`;
    for (const { message, sendMs, cue, replaces } of commands) {
      const cues = {
        ...(cue && { cue: `${owner}/${cue}` }),
        ...(replaces && { replaces: `${owner}/${replaces}` }),
      };
      this.timedOutput.pass({
        ...withMidi(msg, message),
        ...fate,
        tutti: { ...metadataOf(msg), ...cues, ...(releaseVelocity && { releaseVelocity }) },
        timing: { origin: timing.origin, due: sendMs, latency: timing.latency + this.planner.latencyMs },
      });
    }
  }
}
