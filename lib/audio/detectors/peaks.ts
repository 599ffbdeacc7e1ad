import { type Detector, framesIn, nextOver, type DetectorSetup } from "./detector";

/**
 * Wright's local amplitude maximum. A peak is over the threshold, is not topped within the rearm time, and is twice
 * the lowest level since the peak before it, so that a ringing tail gives none. A peak is an instant: its offset is
 * its onset.
 */
export class PeakDetector implements Detector {
  private readonly rearm: number;
  private readonly cellFrames: number;
  private cell = { size: 0, frame: 0, filled: 0 };
  private lastCellSize = 0;
  private valley = 0;
  private best: { size: number; frame: number } | undefined;

  /** `place` gives the exact instant of the peak at a frame. With `isSigned`, only upward peaks count. */
  constructor(
    private readonly setup: DetectorSetup,
    private readonly isSigned = false,
    private readonly place: (frame: number) => number = (frame) => frame,
  ) {
    this.rearm = framesIn(setup.rearmMs, setup.sampleRate);
    this.cellFrames = Math.ceil(this.rearm / 4);
  }

  scan(x: Float32Array, from: number, to: number, origin: number): void {
    const { isSigned, cellFrames } = this;
    for (let i = from; i < to;) {
      const { cell } = this;
      const end = Math.min(to, i + cellFrames - cell.filled);
      cell.filled += end - i;
      for (let largest = cell.size; (i = nextOver(x, i, end, largest)) < end; i++) {
        const size = isSigned ? (x[i] ?? 0) : Math.abs(x[i] ?? 0);
        if (size <= largest) continue;
        cell.size = largest = size;
        cell.frame = origin + i;
      }
      if (cell.filled === cellFrames) this.endCell(origin + i);
    }
  }

  finish(): void {
    this.endCell(0);
    this.emit();
  }

  private endCell(now: number): void {
    const { size, frame } = this.cell;
    if (this.best && frame - this.best.frame > this.rearm) this.emit();
    if (size > (this.best?.size ?? Math.max(this.setup.threshold, 2 * this.valley))) {
      this.best = { size, frame };
      this.valley = size;
    }
    this.valley = Math.min(this.valley, Math.max(size, this.lastCellSize));
    this.lastCellSize = size;
    this.cell = { size: 0, frame: now, filled: 0 };
  }

  private emit(): void {
    if (!this.best) return;
    const frame = this.place(this.best.frame);
    this.setup.onsets.push(frame);
    this.setup.offsets.push(frame);
    this.best = undefined;
  }
}
