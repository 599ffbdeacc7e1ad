import { counted } from "../../base/words";
import { framesIn, FrameList, nextOver, type DetectorSetup } from "./detector";

/** Longer than a cycle of mains hum, or of the lowest string of a bass. */
const CELL_MS = 25;
/** A new event is this many times the size of the cells before it, and of the noise. */
const [LEAP, WELL_CLEAR] = [3, 4];
/** As shares of the height. Under the first is crosstalk, and a method does not pass over the second for being soft. */
const [SOFTEST, LOUD] = [0.003, 0.1];
/** An onset this many cells before an event or after its top is its own, or that of the sound that it leads into. */
const CELLS_NEAR = 3;
/** An event stands by itself once it has lost half its size, or has not grown for this long. */
const HELD_CELLS = 20;

/** Watches a track for soft events that stand clear of the noise, to tell of those for which it has no onset. */
export class SoftEvents {
  private readonly cellFrames: number;
  private readonly least: number;
  private readonly loud: number;
  /** For each event, its first frame, that of its top, and its size. */
  private readonly events = [new FrameList(), new FrameList(), new FrameList()] as const;
  /** What may yet turn out to be the lead into a loud event, such as the ripple before an impulse. */
  private open: { first: number; top: number; size: number } | undefined;
  private cell = { size: 0, filled: 0 };
  /** The sizes of the last cells, latest first. What came before the recording is not known to have been quiet. */
  private readonly sizes = new Float64Array(4).fill(Infinity);

  constructor(private readonly setup: DetectorSetup) {
    this.cellFrames = framesIn(CELL_MS, setup.sampleRate);
    this.least = Math.max(SOFTEST, WELL_CLEAR * setup.noise);
    this.loud = Math.max(LOUD, setup.threshold);
  }

  /** As a detector's. */
  scan(x: Float32Array, from: number, to: number, origin: number): void {
    const { cell, cellFrames, loud } = this;
    for (let i = from; i < to;) {
      const end = Math.min(to, i + cellFrames - cell.filled);
      cell.filled += end - i;
      // Sizes too small to matter are not looked for, nor is more of a cell that is already loud.
      let size = Math.max(cell.size, this.least / LEAP);
      while (size <= loud && (i = nextOver(x, i, end, size)) < end) size = Math.abs(x[i++] ?? 0);
      cell.size = size;
      i = end;
      if (cell.filled === cellFrames) this.endCell(origin + end);
    }
  }

  /** The end of a sentence, if any was passed over. `onsets` are in ms, in pages. */
  doubt(onsets: Float64Array[]): string | undefined {
    const { sampleRate, threshold } = this.setup;
    const [firsts = [], tops = [], sizes = []] = this.events.map((marks) => marks.take().flatMap((page) => [...page]));
    const found = valuesIn(onsets);
    const msOf = (frame = 0): number => (frame * 1000) / sampleRate;
    let next = found.next().value;
    const missed = { count: 0, firstMs: 0, softest: Infinity };
    firsts.forEach((first, i) => {
      while (next !== undefined && next < msOf(first) - CELLS_NEAR * CELL_MS) next = found.next().value;
      if (next !== undefined && next < msOf(tops[i]) + CELLS_NEAR * CELL_MS) return;
      if (missed.count++ === 0) missed.firstMs = msOf(first);
      missed.softest = Math.min(missed.softest, sizes[i] ?? 0);
    });
    if (missed.count === 0) return undefined;
    const enough = Number((missed.softest / 2).toPrecision(1));
    const advice = missed.softest <= threshold ? `lower its threshold to ${enough}` : "check its method and rearm time";
    return `no onset was found for ${counted(missed.count, "soft event")} clear of the noise, the first near ${(missed.firstMs / 1000).toFixed(2)} s. If soft ones count, ${advice}.`;
  }

  private endCell(end: number): void {
    const { cell, sizes, open, events } = this;
    const { size } = cell;
    // An attack may straddle two cells, so the last does not count.
    const before = Math.max(sizes[1] ?? 0, sizes[2] ?? 0, sizes[3] ?? 0);
    if (size > this.loud) this.open = undefined;
    else if (open && size > open.size) Object.assign(open, { top: end, size });
    else if (open) {
      if (size < open.size / 2 || end - open.top > HELD_CELLS * this.cellFrames) {
        [open.first, open.top, open.size].forEach((value, i) => events[i]?.push(value));
        this.open = undefined;
      }
    } else if (size > this.least && size > LEAP * before && size > (sizes[0] ?? 0))
      this.open = { first: end - this.cellFrames, top: end, size };
    sizes.copyWithin(1, 0)[0] = size;
    cell.size = cell.filled = 0;
  }
}

function* valuesIn(pages: Float64Array[]): Generator<number, undefined> {
  for (const page of pages) yield* page;
}
