import type { Constants } from "./tracks";

const MOST_EVENTS = 2_000_000;

/** A detector may look this far to either side of the sample that it is at. */
export const MARGIN_S = 0.02;

/** Noise reaches about 3 SD in a block, and 6 SD is not reached in an hour. */
export const CLEAR_OF_NOISE = 2.2;

const PAGE = 4096;

/** A growing list of frames, kept in pages so that growing copies nothing. */
export class FrameList {
  length = 0;
  private page = new Float64Array(0);
  private readonly pages: Float64Array[] = [];

  push(frame: number): void {
    if (this.length % PAGE === 0) {
      if (this.length >= MOST_EVENTS) {
        throw new Error(
          `A track has over ${MOST_EVENTS / 1e6} million events, which is the limit. Check its method, or split the recording.`,
        );
      }
      this.pages.push((this.page = new Float64Array(PAGE)));
    }
    this.page[this.length++ % PAGE] = frame;
  }

  replaceLast(frame: number): void {
    this.page[(this.length - 1) % PAGE] = frame;
  }

  /** Empties the list. */
  take(): Float64Array[] {
    const { length } = this;
    this.length = 0;
    return this.pages.splice(0).map((page, index) => page.subarray(0, length - index * PAGE));
  }
}

export interface DetectorSetup extends Constants {
  sampleRate: number;
  frames: number;
  /** How far noise and hum reach from rest, as a share of the height. */
  noise: number;
  onsets: FrameList;
  offsets: FrameList;
}

/** It is shown a channel in stretches, scaled so that rest is 0 and events reach 1. */
export interface Detector {
  /** Examines `x[from]` to just before `x[to]`. Sample `x[i]` is frame `origin + i`. */
  scan(x: Float32Array, from: number, to: number, origin: number): void;
  finish?(): void;
  /** The end of a sentence, if it saw something that makes its events doubtful. */
  doubt?(): string | undefined;
}

export const framesIn = (ms: number, sampleRate: number): number => Math.max(1, Math.round((ms * sampleRate) / 1000));

/** The first place from `from` whose sample is further than `level` from rest, or `to`. Most samples end here. */
export function nextOver(x: Float32Array, from: number, to: number, level: number): number {
  let i = from;
  for (; i + 4 <= to; i += 4) {
    if (Math.abs(x[i] ?? 0) > level || Math.abs(x[i + 1] ?? 0) > level) break;
    if (Math.abs(x[i + 2] ?? 0) > level || Math.abs(x[i + 3] ?? 0) > level) break;
  }
  while (i < to && Math.abs(x[i] ?? 0) <= level) i++;
  return i;
}
