import type { Command, NotePlan, StringPlanner } from "../instruments/string-planner";
import { withMidi } from "../midi/forms";
import { type MidiMessage, normalised, silencesChannel } from "../midi/message";
import type { Timing } from "../time/timing";
import { marksOf } from "./marks";
import type { Message, Outlet } from "./outlet";
import type { Stage } from "./stage";

/** Runs a string planner live, and keeps its picture of the robot true when its plans are cancelled. */
export class StringDispatch {
  /** Names this node and the devices that it plays. Empty if the wires show none. */
  private robot: string | undefined;
  private delayAfterMs = 0;

  constructor(
    private readonly stage: Stage,
    private readonly id: string,
    private readonly planner: StringPlanner,
    private readonly outlet: Outlet,
  ) {}

  /** Gives the plan if the message starts a note. */
  play(msg: Message, input: MidiMessage, timing: Timing): NotePlan | undefined {
    const { planner } = this;
    this.prepare();
    const message = normalised(input);
    if (message.type === "noteon") {
      const plan = planner.noteOn(message, timing.due);
      this.issue({ ...msg, outcome: plan.outcome }, plan.commands, timing);
      return plan;
    }
    if (message.type === "noteoff") this.issue(msg, planner.noteOff(message, timing.due), timing);
    else if (silencesChannel(message)) this.issue(msg, planner.allNotesOff(message.channel, timing.due), timing);
    else this.pass(msg, message, timing, timing.due + planner.latencyMs);
    return undefined;
  }

  home(msg: Message, timing: Timing): void {
    this.prepare();
    this.issue(msg, this.planner.home(timing.due), timing);
  }

  /** For a robot that has just been switched on, and has homed itself. */
  reset(): void {
    this.stage.stop(this.id);
    this.prepare();
    this.planner.assume();
    this.remember();
  }

  cancel(): void {
    this.outlet.cancel();
    this.planner.rewind(this.stage.clock.nowMs() - this.delayAfterMs);
    this.remember();
  }

  private prepare(): void {
    const { stage, id, planner } = this;
    if (this.robot === undefined) {
      const destinations = stage.destinationsOf(id);
      this.robot = destinations.length > 0 ? [id, ...destinations].join("\n") : "";
      // The robot stays where it is over a redeploy, though this node is new.
      planner.assume(stage.frets.get(this.robot));
    }
    this.delayAfterMs = stage.latencies.delayAfter(id);
    planner.settle(stage.clock.nowMs() - this.delayAfterMs);
  }

  private remember(): void {
    if (!this.robot) return;
    this.stage.frets.set(this.robot, this.planner.frets);
    // This may be the start of a deploy that leads the node to another robot.
    this.robot = undefined;
  }

  private issue(msg: Message, commands: Command[], timing: Timing): void {
    for (const { message, sendMs, cue, replaces } of commands) {
      const cues = {
        ...(cue && { cue: `${this.id}/${cue}` }),
        ...(replaces && { replaces: `${this.id}/${replaces}` }),
      };
      this.pass({ ...msg, tutti: { ...marksOf(msg), ...cues } }, message, timing, sendMs);
    }
  }

  private pass(msg: Message, message: MidiMessage, { origin, latency }: Timing, due: number): void {
    this.outlet.pass({ ...withMidi(msg, message), timing: { origin, due, latency: latency + this.planner.latencyMs } });
  }
}
