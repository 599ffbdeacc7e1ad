import { Watchdog } from "../../base/time/watchdog";
import type { Clock } from "../../base/time/clock";
import { FRESH_MS, STALL_MS } from "../../base/time/stalls";
import { messageOf } from "../../base/words";
import type { PythonProcess, StartProcess } from "./process";
import { type Answer, type Form, MOST_RESULTS, request } from "./protocol";
import type { Program } from "./script";

/** A chord is written at once, but a stop need not wait for Python to work through a long queue. */
const MOST_IN_THE_PIPE = 8;
/** Large libraries take many seconds to import on a small computer. */
const LOAD_LIMIT_MS = 60_000;
/** A script that cannot run is tried again no more often than this. */
const RETRY_MS = 2000;
const NO_FUNCTION =
  "The script must define on_message(msg), or MechSync's call(instruction, channel, note, velocity), at its top level.";

export interface Job {
  /** Its request. This may throw, and is asked for again after a restart. */
  request(form: Form): string;
  answered(answer: Answer, form: Form): void;
  /** `isShared` says that the cause is not this job's own, and that others will meet it too. */
  failed(why: string, isShared: boolean): void;
  /** How late it would be if it ran now, if that is a reason to drop it after a restart. */
  lateMs(): number;
}

export interface RunnerEvents {
  loading(): void;
  ready(): void;
  cannotRun(why: string): void;
  /** The script's state is gone, and with it these jobs: the one that it was running, and the stale ones. */
  lost(why: string, running: Job | undefined, stale: Job[]): void;
  /** These went stale while the script restarted. */
  stale(jobs: Job[]): void;
  print(line: string): void;
}

export interface RunnerOptions {
  findProgram(): Program;
  startProcess: StartProcess;
  /** The clock that the process lives by. */
  clock: Clock;
  hangMs: number;
}

const runners = new Set<Runner>();

/** Whether any script is loading or has an answer to give. */
export const scriptsAreBusy = (): boolean => [...runners].some((runner) => runner.isBusy);

/** Keeps one script running in one process, and gives it jobs in order. */
export class Runner {
  private process: PythonProcess | undefined;
  /** Unknown until the script has loaded. */
  private form: Form | undefined;
  private waiting: Job[] = [];
  /** A cancelled job leaves a gap, because its answer still comes. */
  private sent: (Job | undefined)[] = [];
  private failure: { why: string; atMs: number } | undefined;
  private lastLossMs = -Infinity;
  private readonly watchdog: Watchdog;

  constructor(
    private readonly options: RunnerOptions,
    private readonly events: RunnerEvents,
  ) {
    this.watchdog = new Watchdog(options.clock);
    runners.add(this);
  }

  get isLoaded(): boolean {
    return this.form !== undefined;
  }

  private get size(): number {
    return this.waiting.length + this.sent.length;
  }

  get isBusy(): boolean {
    return this.size > 0 || (this.process !== undefined && !this.form);
  }

  /** Loads the script, unless it is running. */
  start(): void {
    if (this.process) return;
    this.failure = undefined;
    this.events.loading();
    try {
      const program = this.options.findProgram();
      this.process = this.options.startProcess(program, {
        answer: (answer) => (this.form ? this.answered(answer, this.form) : this.loaded(answer)),
        print: (line) => this.events.print(line),
        ended: (why) => this.ended(why),
      });
      this.process.write(request("load", JSON.stringify({ ...program.script, mostResults: MOST_RESULTS })));
      this.watchdog.wait(LOAD_LIMIT_MS, this.hung);
    } catch (error) {
      this.giveUp(messageOf(error));
    }
  }

  add(job: Job): void {
    if (this.failure && this.options.clock.nowMs() - this.failure.atMs < RETRY_MS) {
      job.failed(this.failure.why, true);
      return;
    }
    this.waiting.push(job);
    this.start();
    this.feed();
  }

  /** Forgets every job. A script that is running stays so. */
  cancel(): void {
    this.waiting = [];
    this.sent.fill(undefined);
  }

  async close(): Promise<void> {
    runners.delete(this);
    await this.forgetProcess()?.close();
  }

  private feed(): void {
    const { process, form } = this;
    while (process && form && this.sent.length < MOST_IN_THE_PIPE) {
      const job = this.waiting.shift();
      if (!job) return;
      try {
        process.write(job.request(form));
        if (this.sent.push(job) === 1) this.watchdog.wait(this.options.hangMs, this.hung);
      } catch (error) {
        job.failed(messageOf(error), false);
      }
    }
  }

  private loaded({ result, error }: Answer): void {
    if (result !== "call" && result !== "on_message") {
      this.giveUp(error ?? NO_FUNCTION);
      return;
    }
    this.form = result;
    this.watchdog.clear();
    this.events.ready();
    const stale = this.lastLossMs > -Infinity ? this.takeStale() : [];
    if (stale.length > 0) this.events.stale(stale);
    this.feed();
  }

  private answered(answer: Answer, form: Form): void {
    const job = this.sent.shift();
    if (this.sent.length > 0) this.watchdog.wait(this.options.hangMs, this.hung);
    else this.watchdog.clear();
    job?.answered(answer, form);
    this.feed();
  }

  private readonly hung = (): void => {
    this.process?.kill();
    this.ended(
      this.form
        ? `Python hung: it gave no answer for ${this.options.hangMs} ms.`
        : `The script was still loading after ${LOAD_LIMIT_MS / 1000} s. Move any endless loop out of its top level.`,
    );
  };

  private ended(why: string): void {
    if (!this.form) {
      this.giveUp(why);
      return;
    }
    const [running, ...unread] = this.sent;
    const rest = [...unread, ...this.waiting].filter((job) => job !== undefined);
    const nowMs = this.options.clock.nowMs();
    // A script that keeps dying by itself waits for a message, or it would take a whole core to restart.
    const isDyingIdle = this.size === 0 && nowMs - this.lastLossMs < RETRY_MS;
    this.lastLossMs = nowMs;
    this.forgetProcess();
    this.waiting = rest;
    this.events.lost(why, running, this.takeStale(running));
    if (!isDyingIdle) this.start();
  }

  /** After a hang or a slow restart, the notes that piled up would otherwise all sound at once. */
  private takeStale(running?: Job): Job[] {
    if (![running, ...this.waiting].some((job) => job && job.lateMs() > STALL_MS)) return [];
    const stale = new Set(this.waiting.filter((job) => job.lateMs() > FRESH_MS));
    this.waiting = this.waiting.filter((job) => !stale.has(job));
    return [...stale];
  }

  private giveUp(why: string): void {
    this.forgetProcess()?.kill();
    this.failure = { why, atMs: this.options.clock.nowMs() };
    this.events.cannotRun(why);
    for (const job of this.waiting.splice(0)) job.failed(why, true);
  }

  private forgetProcess(): PythonProcess | undefined {
    const { process } = this;
    this.process = this.form = undefined;
    this.sent = [];
    this.watchdog.clear();
    return process;
  }
}
