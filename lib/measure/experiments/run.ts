/** Steps through an experiment's trials, saving each as it is finished. */
import type { Clock } from "../../base/time/clock";
import type { Trial } from "./plan";
import type { RunFolder, SavedTrial } from "./store";

export type Step = { kind: "ask"; text: string } | { kind: "trial"; index: number; trial: Trial } | { kind: "done" };

export class Run {
  /** How many trials were already on disk. */
  readonly resumed: number;
  private readonly waiting: number[];
  /** What has been asked for and done, by factor. After an interruption, everything is asked again. */
  private arranged: Record<string, string> = {};
  private startedAtMs = 0;
  private spentMs = 0;

  constructor(
    readonly trials: Trial[],
    readonly folder: RunFolder,
    private readonly clock: Clock,
  ) {
    this.waiting = trials.map((_, index) => index).filter((index) => !folder.has(index));
    this.resumed = this.done;
  }

  get done(): number {
    return this.trials.length - this.waiting.length;
  }

  /** Going by the trials since the start or the resumption. Time spent waiting for a person does not count. */
  get leftMs(): number | undefined {
    return this.done > this.resumed ? (this.spentMs / (this.done - this.resumed)) * this.waiting.length : undefined;
  }

  /** What a step asks for is taken to have been done by the next call. */
  next(): Step {
    const [index] = this.waiting;
    const trial = this.trials[index ?? -1];
    if (index === undefined || !trial) return { kind: "done" };
    const asks = Object.entries(trial.asks).filter(([factor, text]) => this.arranged[factor] !== text);
    this.arranged = trial.asks;
    if (asks.length > 0) return { kind: "ask", text: asks.map(([, text]) => text).join(" ") };
    this.startedAtMs = this.clock.nowMs();
    return { kind: "trial", index, trial };
  }

  /** Of the trial that `next` gave. */
  record(result: SavedTrial): void {
    this.folder.save(this.waiting[0] ?? 0, result);
    this.waiting.shift();
    this.spentMs += this.clock.nowMs() - this.startedAtMs;
  }
}
