import { CLOCKS_PER_STEP, clocksAt, timeOfClock } from "../../midi/beats";
import type { MidiMessage } from "../../midi/message";
import type { Pace } from "../../midi/song";

/** A device needs at least 1 ms between Start or Continue and the first clock (MIDI 1.0). */
const GAP_MS = 2;
/** A song position has 14 bits. Past 1,024 bars of 4/4 it starts again, which keeps a pattern's place in the bar. */
const POSITIONS = 2 ** 14;
const ROUNDING = 1e-6;

/** The MIDI clock that goes with a song. Its messages never overtake each other. */
export class ClockOutput {
  /** Set while it runs. `next` counts clocks from the start of the song. */
  private run: { paces: readonly Pace[]; next: number } | undefined;
  private latestMs = -Infinity;

  constructor(private readonly output: (message: MidiMessage, originMs: number) => void) {}

  /** The place in the song of the next clock. */
  get nextMs(): number {
    return this.run ? timeOfClock(this.run.paces, this.run.next) : Infinity;
  }

  /** Starts at the first sixteenth from `songMs` on. Its position is told from `readyMs`, so that devices can find it. */
  start(paces: readonly Pace[], songMs: number, originOf: (songMs: number) => number, readyMs: number): void {
    const step = Math.max(0, Math.ceil(clocksAt(paces, songMs) / CLOCKS_PER_STEP - ROUNDING));
    this.run = { paces, next: step * CLOCKS_PER_STEP };
    const goMs = originOf(this.nextMs) - GAP_MS;
    if (step > 0) this.send({ type: "songposition", position: step % POSITIONS }, Math.min(readyMs, goMs));
    this.send({ type: step > 0 ? "continue" : "start" }, goMs);
  }

  /** Real-time path. */
  tick(originMs: number): void {
    if (!this.run) return;
    this.run.next++;
    this.send({ type: "clock" }, originMs);
  }

  /** Leaves room for a start at the same moment. */
  stop(originMs: number): void {
    if (this.run) this.send({ type: "stop" }, originMs - 2 * GAP_MS);
    this.run = undefined;
  }

  /** What it sent has been taken back. */
  forget(): void {
    this.latestMs = -Infinity;
  }

  private send(message: MidiMessage, originMs: number): void {
    this.latestMs = Math.max(this.latestMs, originMs);
    this.output(message, this.latestMs);
  }
}
