import { holdOf, startsNote } from "../../midi/holds";
import { metadataOf } from "../routing/metadata";
import type { Message, TimedMessage } from "../routing/timed-output";
import type { Clock } from "../../base/time/clock";
import { FRESH_MS, Stalls } from "../../base/time/stalls";
import { readTiming, type Timing } from "../../base/time/timing";
import { isRecord, messageOf } from "../../base/words";
import { FORMS, type Piece, piecesOf, type Result } from "./forms";
import { describeLoss } from "./losses";
import { ScriptNoteOffs } from "./script-note-offs";
import { request } from "./protocol";
import { type Job, Runner, type RunnerEvents, type RunnerOptions } from "./runner";

export const MOST_WAITING = 5000;
/** With a duration of 0, any run at all would be an overrun. */
const FORGIVEN_MS = 1;

export interface FunctionOptions {
  durationMs: number;
  /** The clock of `msg.timing`. */
  clock: Clock;
  runner: RunnerOptions;
}

export interface FunctionEvents extends Omit<RunnerEvents, "lost" | "stale"> {
  pass(msg: TimedMessage): void;
  /** One message has been through the script. `overrun` says how it came to be late. */
  ran(runMs: number, overrun?: string): void;
  failed(why: string, msg: Message, isShared: boolean): void;
  lost(report: string, msg: Message): void;
  /** Notes that waited too long for a restart, or behind a hang. */
  stale(count: number): void;
}

interface Call {
  input: Piece;
  timing: Timing;
  arrivedMs: number;
  cameWhileLoading: boolean;
  /** The keys whose release was refused while this was the last in the queue. */
  thenRelease?: Set<number>;
  done?: () => void;
}

/** Runs messages through a script, keeps their time, and sees that nothing it starts is left sounding. */
export class PythonFunction {
  private readonly runner: Runner;
  private readonly noteOffs = new ScriptNoteOffs();
  private readonly stalls = new Stalls();
  private readonly calls = new Map<Job, Call>();
  private newest: Call | undefined;
  private hasRunSinceStop = false;

  constructor(
    private readonly options: FunctionOptions,
    private readonly events: FunctionEvents,
  ) {
    this.runner = new Runner(options.runner, {
      ...events,
      lost: (why, job, stale) => this.lost(why, job, stale),
      stale: (jobs) => events.stale(jobs.filter((job) => this.finish(job)).length),
    });
  }

  start(): void {
    this.runner.start();
  }

  /** Calls `done` when the message has been answered, has failed or has been cancelled. */
  take(msg: Message, done: () => void): void {
    const arrivedMs = this.options.clock.nowMs();
    const timing = readTiming(msg.timing, arrivedMs);
    const pieces = piecesOf({ ...msg, timing });
    this.hasRunSinceStop = true;
    const cameWhileLoading = !this.runner.isLoaded;
    for (const input of pieces)
      this.queue({ input, timing, arrivedMs, cameWhileLoading, done: input === pieces.at(-1) ? done : undefined });
  }

  /** Whatever is sounding is for the timed output and the ports to end. */
  cancel(): void {
    this.runner.cancel();
    this.noteOffs.clear();
    for (const job of [...this.calls.keys()]) this.finish(job);
    if (!this.hasRunSinceStop || !this.runner.isLoaded) return;
    this.hasRunSinceStop = false;
    this.runner.add({
      request: () => request("on_stop"),
      answered: ({ error }) => error && this.events.failed(error, {}, false),
      failed: () => undefined,
      lateMs: () => -Infinity,
    });
  }

  close(): Promise<void> {
    return this.runner.close();
  }

  private queue(call: Call): void {
    if (this.calls.size >= MOST_WAITING) {
      this.refuse(call);
      return;
    }
    const job: Job = {
      request: (form) => FORMS[form].request(call.input),
      answered: ({ runMs, result, error }, form) => {
        try {
          if (error !== undefined) throw new Error(error);
          this.pass(call, this.fresh(call, runMs, FORMS[form].results(result, call.input)));
          this.events.ran(runMs, this.overrun(call, runMs));
          this.finish(job);
        } catch (problem) {
          job.failed(messageOf(problem), false);
        }
      },
      failed: (why, isShared) => {
        const hold = holdOf(call.input.midi);
        if (hold && !hold.ending) this.release(hold.key, call.timing.due);
        this.events.failed(why, call.input.msg, isShared);
        this.finish(job);
      },
      lateMs: () => (startsNote(call.input.midi) ? this.waitedMs(call) - this.options.durationMs : -Infinity),
    };
    this.calls.set(job, (this.newest = call));
    this.runner.add(job);
  }

  private refuse({ input, done }: Call): void {
    const hold = holdOf(input.midi);
    // Its note-on may still be in the queue.
    if (hold && !hold.ending && this.newest) (this.newest.thenRelease ??= new Set()).add(hold.key);
    const why = `${MOST_WAITING} messages are already waiting for the script, which is the limit. This one was dropped.`;
    this.events.failed(why, input.msg, true);
    done?.();
  }

  /** A slow answer is played late. The quick ones that were waiting behind it would be a burst. */
  private fresh(call: Call, runMs: number, results: Result[]): Result[] {
    const { clock, durationMs } = this.options;
    const nowMs = clock.nowMs();
    this.stalls.notice(nowMs - runMs + durationMs, nowMs);
    if (runMs > FRESH_MS || !this.stalls.isStale(nowMs - this.waitedMs(call) + durationMs, nowMs)) return results;
    const kept = results.filter(({ midi }) => !startsNote(midi));
    if (kept.length < results.length) this.events.stale(results.length - kept.length);
    return kept;
  }

  private pass({ input, timing: { origin, due, latency } }: Call, results: Result[]): void {
    const { durationMs } = this.options;
    const cause = holdOf(input.midi)?.key;
    for (const { msg, midi, delayMs } of results) {
      const timed = { ...msg, timing: { origin, due: due + durationMs + delayMs, latency: latency + durationMs } };
      const hold = metadataOf(msg).oneShot ? undefined : holdOf(midi);
      if (hold) this.noteOffs.follow(timed, hold, cause);
      this.events.pass(timed);
    }
  }

  /** Time that a message spent ahead of its `due`, or lost before it came here, is not the script's. */
  private waitedMs({ timing, arrivedMs }: Call): number {
    return this.options.clock.nowMs() - Math.max(timing.due, arrivedMs);
  }

  private overrun(call: Call, runMs: number): string | undefined {
    const { durationMs } = this.options;
    const tookMs = Math.max(runMs, this.waitedMs(call));
    if (tookMs <= durationMs + FORGIVEN_MS) return undefined;
    if (call.cameWhileLoading && runMs <= durationMs + FORGIVEN_MS)
      return `A message waited ${Math.round(tookMs)} ms for the script to load, so it may be late.`;
    const waiting = tookMs - runMs > FORGIVEN_MS ? ` (${tookMs.toFixed(1)} ms with waiting)` : "";
    return `Overrun: the script took ${runMs.toFixed(1)} ms${waiting}, longer than its duration of ${durationMs} ms. Raise the duration, or return a delay instead of sleeping.`;
  }

  private release(key?: number, dueMs = this.options.clock.nowMs()): TimedMessage[] {
    const endings = this.noteOffs.settle(dueMs + this.options.durationMs, key);
    for (const msg of endings) this.events.pass(msg);
    return endings;
  }

  private finish(job: Job | undefined): Piece | undefined {
    const call = job && this.calls.get(job);
    if (!call) return undefined;
    this.calls.delete(job);
    for (const key of call.thenRelease ?? []) this.release(key);
    call.done?.();
    return call.input;
  }

  /** A restarted script may treat a note-off otherwise than the old one did the note-on, so all notes end. */
  private lost(why: string, runningJob: Job | undefined, staleJobs: Job[]): void {
    const running = this.finish(runningJob);
    const stale = staleJobs.flatMap((job) => this.finish(job) ?? []);
    const ended = this.release().filter(({ payload }) => isRecord(payload) && payload.type === "noteoff");
    const affected = [running ?? [], stale].flat().map(({ msg }) => msg.payload);
    this.events.lost(describeLoss(why, running, stale, ended.length), { ...running?.msg, affected });
  }
}
