import type { SerialisedError } from "../../base/jobs/serialised-error";
import type { Cancel, Clock } from "../../base/time/clock";
import { counted, messageOf } from "../../base/words";
import { type Playable, renderStimulus } from "../signals/render";
import { LONGEST_TAKE_MS, MOST_LIVE_CHANNELS, TAIL_MS, type TakePlan } from "../recordings/take";
import { chooseDevice } from "./choose";
import type { Disk, OpenDisk } from "./disk";
import { firstChannels, raisePeaks, STIMULUS_OUTPUTS } from "../drivers/frames";
import type { Report, SoundCard } from "./protocol";
import type { Close, Input, Output, SoundSystem } from "../drivers/sound-system";
import { Warnings } from "./warnings";

const LEVELS_EVERY_MS = 200;
const LONGEST_SILENCE_MS = 5000;
/** What was heard just before a stop is still on its way from the device. */
const STOP_GRACE_MS = 100;
/** An output that has not finished this long after it should have is stuck. */
const LATEST_PLAYBACK_MS = 10_000;

export interface SessionParts {
  system: SoundSystem;
  clock: Clock;
  openDisk: OpenDisk;
  report: (report: Report) => void;
}

/** One take. Its time is counted in recorded frames; the clock only notices an input that has gone quiet. */
export class LiveRecorder {
  private readonly warnings: Warnings;
  private state: "opening" | "recording" | "over" = "opening";
  private sampleRate = 1;
  private frames = 0;
  private endMs: number;
  private peaks: number[] = [];
  private levelsAtMs = LEVELS_EVERY_MS;
  private isStopped = false;
  private hasBegun = false;
  private disk?: Disk;
  private closeInput?: Close;
  private cancelWatch?: Cancel;
  private playback?: { close: Close; stuckAtMs: number };
  private stimulus?: { output: Output; sound: Playable };

  constructor(
    private readonly card: SoundCard,
    private readonly plan: TakePlan,
    private readonly parts: SessionParts,
  ) {
    this.endMs = Math.min(plan.until === "stimulus" ? Infinity : plan.until, LONGEST_TAKE_MS);
    this.warnings = new Warnings((warnings) => parts.report({ type: "warnings", warnings }));
    this.open().catch((error: unknown) => this.end(messageOf(error)));
  }

  stop(): void {
    this.isStopped = true;
    this.endPlayback();
    this.endWithin(STOP_GRACE_MS);
  }

  private get elapsedMs(): number {
    return (this.frames * 1000) / this.sampleRate;
  }

  private async open(): Promise<void> {
    const { card, plan, parts } = this;
    if (plan.until === "stimulus" && !plan.stimulus) {
      throw new Error("The take should end with its stimulus, but it has none. Give it a stimulus or a length.");
    }
    const device = await chooseDevice(parts.system, "input", card.input);
    const input = await parts.system.input(device, card.channels, card.sampleRate);
    const channels = card.channels ?? Math.min(input.channels, MOST_LIVE_CHANNELS);
    if (channels > input.channels) {
      throw new Error(
        `"${device.name}" has ${counted(input.channels, "input channel")}, but the take needs ${channels}. ` +
          "Ask for fewer, or choose another input.",
      );
    }
    this.warnings.checkMode("input", device, input);
    this.sampleRate = input.sampleRate;
    this.peaks = new Array<number>(channels).fill(0);
    await this.listen(input, device.name);

    // A running input can bind the same card's output to its own rate, so the output is asked only now.
    await this.prepareStimulus(input);
    if (this.state === "over") this.endPlayback();
    else this.state = "recording";
  }

  /** Resolves with the first samples. */
  private listen(input: Input, name: string): Promise<void> {
    const { clock } = this.parts;
    const watch = (problem: string): void => {
      this.cancelWatch?.();
      this.cancelWatch = clock.setTimer(clock.nowMs() + LONGEST_SILENCE_MS, () => this.end(problem));
    };
    watch(`"${name}" delivers no samples. Check its cable and clock source, and that this program may record.`);
    return new Promise((resolve) => {
      this.closeInput = input.record({
        samples: (block) => {
          if (this.state === "over") return;
          watch(`"${name}" stopped delivering samples. Check its cable and clock source.`);
          if (this.state === "recording") this.keep(block, input.channels);
          resolve();
        },
        gap: (ms) => {
          if (this.state === "recording") this.warnings.gap("input", ms, this.elapsedMs);
        },
        failed: (cause) => this.end(`The input "${name}" failed (${cause}). Check that it is plugged in.`),
      });
    });
  }

  private async prepareStimulus(input: Input): Promise<void> {
    if (!this.plan.stimulus) return;
    const device = await chooseDevice(this.parts.system, "output", this.card.output);
    const output = await this.parts.system.output(device, STIMULUS_OUTPUTS, this.card.sampleRate);
    this.stimulus = { output, sound: renderStimulus(this.plan.stimulus, output.sampleRate) };
    this.warnings.checkMode("output", device, output);
    this.warnings.checkRates(input, output);
  }

  private keep(block: Float32Array, deviceChannels: number): void {
    const room = Math.max(1, Math.round((this.endMs * this.sampleRate) / 1000)) - this.frames;
    const frames = Math.min(block.length / deviceChannels, room);
    const kept = firstChannels(block, deviceChannels, this.peaks.length, frames);
    raisePeaks(this.peaks, kept);
    // The file is made only now, so that a take which fails to start leaves none.
    this.disk ??= this.parts.openDisk(
      this.plan.path,
      { sampleRate: this.sampleRate, channels: this.peaks.length, simulated: false },
      { begun: () => this.begin(), closed: (problem) => this.conclude(problem) },
    );
    this.disk.write(kept);
    this.frames += frames;

    const { elapsedMs } = this;
    if (this.hasBegun && elapsedMs >= this.levelsAtMs) {
      this.parts.report({ type: "levels", peaks: [...this.peaks], elapsedMs });
      this.peaks.fill(0);
      this.levelsAtMs = (Math.floor(elapsedMs / LEVELS_EVERY_MS) + 1) * LEVELS_EVERY_MS;
    }
    if (this.playback && elapsedMs >= this.playback.stuckAtMs) this.afterStimulus("The output stopped playing.");
    if (frames < room) return;
    if (this.endMs === LONGEST_TAKE_MS) {
      this.warnings.note(`The take ended at ${LONGEST_TAKE_MS / 3_600_000} hours, which is the longest there can be.`);
    }
    this.end();
  }

  private begin(): void {
    this.hasBegun = true;
    this.parts.report({ type: "started" });
    if (!this.stimulus || this.isStopped) return;
    const { output, sound } = this.stimulus;
    this.playback = {
      stuckAtMs: this.elapsedMs + (sound.frames * 1000) / output.sampleRate + LATEST_PLAYBACK_MS,
      close: output.play(sound, {
        gap: (ms) => this.playback && this.warnings.gap("output", ms, this.elapsedMs),
        played: () => this.afterStimulus(),
        failed: (cause) => this.afterStimulus(`The output failed (${cause}). Check that it is plugged in.`),
      }),
    };
  }

  private afterStimulus(problem?: string): void {
    if (!this.playback) return;
    this.endPlayback();
    if (problem) this.warnings.cutShort("stimulus", this.elapsedMs, problem);
    if (this.plan.until === "stimulus") this.endWithin(TAIL_MS);
  }

  private endPlayback(): void {
    const { playback, stimulus } = this;
    this.playback = this.stimulus = undefined;
    playback?.close();
    stimulus?.sound.close();
  }

  private endWithin(ms: number): void {
    this.endMs = Math.min(this.endMs, this.elapsedMs + ms);
  }

  private release(): void {
    this.state = "over";
    this.cancelWatch?.();
    this.closeInput?.();
    this.closeInput = undefined;
    this.endPlayback();
  }

  private end(problem?: string): void {
    if (this.state === "over") return;
    this.release();
    if (!this.disk) {
      this.conclude(problem === undefined ? undefined : { message: problem });
      return;
    }
    if (problem) this.warnings.cutShort("recording", this.elapsedMs, problem);
    this.disk.close();
  }

  private conclude(problem?: SerialisedError): void {
    this.release();
    if (!this.hasBegun) {
      this.parts.report({ type: "failed", ...(problem ?? { message: "Nothing was recorded." }) });
      return;
    }
    if (problem) this.warnings.cutShort("recording", this.elapsedMs, problem.message);
    this.parts.report({ type: "finished", ...(problem && { unsaved: problem }) });
  }
}
