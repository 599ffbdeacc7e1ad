import { Gaps, inSeconds } from "./gaps";
import type { SoundDevice, Mode, Way } from "../drivers/sound-system";

/** All that went wrong in a take that still gave a recording. */
export class Warnings {
  private readonly gaps = { input: new Gaps(), output: new Gaps() };
  private readonly notes: string[] = [];

  constructor(private readonly changed: (warnings: string[]) => void) {}

  checkMode(way: Way, { name }: SoundDevice, { mayConvert }: Mode): void {
    if (!mayConvert) return;
    this.note(
      `The ${way} "${name}" goes through a sound server or converter, which may resample or mix it. ` +
        "For a measurement, choose the sound card itself.",
    );
  }

  checkRates(input: Mode, output: Mode): void {
    if (input.sampleRate === output.sampleRate) return;
    this.note(
      `The input runs at ${input.sampleRate} Hz and the output at ${output.sampleRate} Hz, so the recorded ` +
        "stimulus does not match the played one sample for sample. Set both to one rate.",
    );
  }

  gap(way: Way, ms: number, atMs: number): void {
    this.gaps[way].add(ms, atMs);
    this.publish();
  }

  cutShort(what: "recording" | "stimulus", atMs: number, reason: string): void {
    this.note(`The ${what} ended early, near ${inSeconds(atMs)}. ${reason}`);
  }

  note(sentence: string): void {
    this.notes.push(sentence);
    this.publish();
  }

  private publish(): void {
    const { input, output } = this.gaps;
    const all = [...this.notes];
    if (input.count > 0) {
      all.push(
        `The input dropped buffers: ${input.describe()}. A time measured across a gap is too short. ` +
          "Close other programs and record again.",
      );
    }
    if (output.count > 0) {
      all.push(`The output ran out of samples: ${output.describe()}. The stimulus has gaps there.`);
    }
    this.changed(all);
  }
}
