/** What each experiment is doing or last did, whoever started it. */
import type { Level } from "../../audio/recordings/recording";
import type { Purpose, SweepProgress } from "../../measure/experiments/progress";
import type { Clock } from "../../base/time/clock";
import { meterOf } from "./meters";
import { type Activity, isUnderWay } from "./state";

type Held = Omit<Activity, "elapsedMs"> & { begunAtMs: number; toldAtMs: number };

export class Activities {
  private readonly all = new Map<string, Held>();

  constructor(private readonly clock: Clock) {}

  get(id: string): Held | undefined {
    return this.all.get(id);
  }

  /** From now until the sweep's first word, a second click must find the lab busy. */
  starting(id: string, purpose: Purpose, simulated: boolean): void {
    const times = { begunAtMs: this.clock.nowMs(), toldAtMs: this.clock.nowMs() };
    this.all.set(id, { purpose, state: "starting", done: 0, of: 0, text: "", simulated, meters: [], ...times });
  }

  progress({ node, purpose, state, done, of, leftMs, text, simulated }: SweepProgress, makesReport: boolean): void {
    const earlier = isUnderWay(this.all.get(node)) ? this.all.get(node) : undefined;
    this.all.set(node, {
      purpose,
      state: state === "finished" && makesReport && purpose !== "check" ? "reporting" : state,
      done,
      of,
      leftMs,
      text,
      // The sweep cannot know that a recording which it was given is of a simulation.
      simulated: simulated || (earlier?.simulated ?? false),
      meters: earlier?.meters ?? [],
      begunAtMs: earlier?.begunAtMs ?? this.clock.nowMs(),
      toldAtMs: this.clock.nowMs(),
    });
  }

  levels(id: string, peaks: number[], whole?: Level[]): void {
    const activity = this.all.get(id);
    if (activity && isUnderWay(activity)) activity.meters = peaks.map((peak, index) => meterOf(peak, whole?.[index]));
  }

  /** Only the sweep can end its trials. Before and after them, an error is the end. */
  trouble(id: string, text: string): void {
    const activity = this.all.get(id);
    if (!activity || activity.run) return;
    const { state, purpose } = activity;
    if (state === "running" || state === "waiting") activity.trouble = text;
    else if (state === "starting" || state === "reporting" || (state === "finished" && purpose !== "check"))
      Object.assign(activity, { state: "failed", text });
  }

  reported(id: string, run: string): void {
    const activity = this.all.get(id);
    // An analysis that the lab makes by itself has no trials.
    if (activity?.state === "reporting" || (activity?.state === "starting" && activity.purpose === "analysis"))
      Object.assign(activity, { state: "finished", run });
  }

  /** For the times at which the sweep itself has nothing to cancel. */
  stopped(id: string): void {
    const activity = this.all.get(id);
    if (activity?.state === "starting" || activity?.state === "reporting") activity.state = "cancelled";
  }

  /** With the time left as it is now. */
  snapshot(): Record<string, Activity> {
    const entries = [...this.all].map(([id, { begunAtMs, toldAtMs, leftMs, ...activity }]): [string, Activity] => {
      const passedMs = activity.state === "running" ? this.clock.nowMs() - toldAtMs : 0;
      return [
        id,
        {
          ...activity,
          elapsedMs: this.clock.nowMs() - begunAtMs,
          ...(leftMs !== undefined && { leftMs: Math.max(0, leftMs - passedMs) }),
        },
      ];
    });
    return Object.fromEntries(entries);
  }
}
