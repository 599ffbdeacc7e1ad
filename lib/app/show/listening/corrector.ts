import { clamp, median, robustSd, sorted, steps } from "../../../base/numbers";
import { entryOf } from "../../../midi/parts/notes";
import { MOST_CORRECTION_MS } from "../listening-view";

/** A reading is the median of this many notes, or of this long if that is more. */
const [LEAST_NOTES, WINDOW_NOTES, WINDOW_MS, MOST_NOTES] = [16, 32, 12_000, 300];
const FORGOTTEN_MS = 5 * 60_000;
/** A gap counts from this size, and from so many of its standard errors. */
const [LEAST_GAP_MS, LEAST_ERRORS] = [1.5, 3.5];
/** It is believed once it has lasted for a whole window, or at once if it is this many times the least. */
const PLAIN_GAP = 2.5;
/** A drift that has called for no move for this long is over. */
const SETTLED_MS = 180_000;
/** The standard error of a median is this many times that of a mean. */
const MEDIAN_ERROR = 1.25;
/** From the median step between two normal values to their SD. */
const STEP_TO_SD = 1.05;
const SHARP_MS = 3;
const FURTHEST_MS = 1.5 * MOST_CORRECTION_MS;
const [MS_PER_SECOND, LONGEST_STEP_MS] = [3, 2000];

export interface Reading {
  /** Against the band, with its trim but with no correction. */
  lateMs: number;
  errorMs: number;
  /** The least gap that can be told from none. */
  leastMs: number;
}

export interface Timed {
  /** How late it would have been heard with no trim or correction. */
  ownMs: number;
  blurMs: number;
}

/** An instrument's lateness. If it plays low, the higher half of its notes tell best. */
export function estimateOf(all: readonly Timed[]): Timed & { errorMs: number } {
  const mostMs = Math.max(SHARP_MS, median(all.map(({ blurMs }) => blurMs)));
  const notes = all.filter(({ blurMs }) => blurMs <= mostMs);
  const ownsMs = notes.map(({ ownMs }) => ownMs);
  // A sudden change widens the notes' spread, but hardly the steps between them.
  const scatterMs = Math.min(robustSd(ownsMs), STEP_TO_SD * median(steps(ownsMs).map(Math.abs)));
  return {
    ownMs: median(ownsMs),
    // What blurs notes also scatters them, so those that agree closely are not far out.
    blurMs: Math.min(scatterMs, median(notes.map(({ blurMs }) => blurMs))),
    errorMs: (MEDIAN_ERROR * scatterMs) / Math.sqrt(notes.length),
  };
}

/** The band's own time: that of its middle instrument. Between two middle ones, the nearest to `anchorMs`. */
export function middleOf(valuesMs: readonly number[], anchorMs = -Infinity): number {
  const [rising, half] = [sorted(valuesMs), (valuesMs.length - 1) / 2];
  return clamp(anchorMs, rising[Math.floor(half)] ?? NaN, rising[Math.ceil(half)] ?? NaN);
}

/** Each instrument against the one that stands for the band. `heardMs` is with its trim. */
export function readingsOf<One extends { heardMs: number; errorMs: number; blurMs: number }>(
  all: readonly One[],
  bandMs: number,
): [One, Reading][] {
  const [middle] = all.toSorted((a, b) => Math.abs(a.heardMs - bandMs) - Math.abs(b.heardMs - bandMs));
  return all.map((one) => {
    const errorMs = Math.hypot(one.errorMs, middle?.errorMs ?? 0);
    const leastMs = Math.max(LEAST_GAP_MS, LEAST_ERRORS * errorMs, one.blurMs, middle?.blurMs ?? 0);
    return [one, { lateMs: one.heardMs - bandMs, errorMs, leastMs }];
  });
}

class Track {
  notes: (Timed & { atMs: number })[] = [];
  isFresh = false;
  correctionMs = 0;
  /** The way that it is being moved, and the way of a gap that is not believed yet. 0 is none. */
  way = 0;
  doubted = { way: 0, count: 0 };
  private steppedMs = -Infinity;
  private movedMs = -Infinity;

  add(note: Timed & { atMs: number }): void {
    const { notes } = this;
    notes.push(note);
    const isSpare = (firstMs = note.atMs): boolean =>
      notes.length > MOST_NOTES || firstMs < note.atMs - (notes.length > WINDOW_NOTES ? WINDOW_MS : FORGOTTEN_MS);
    while (isSpare(notes[0]?.atMs)) notes.shift();
    this.doubted.count++;
    this.isFresh = true;
  }

  move({ lateMs, errorMs, leastMs }: Reading, nowMs: number): void {
    const gapMs = clamp(-lateMs, -MOST_CORRECTION_MS, MOST_CORRECTION_MS) - this.correctionMs;
    const mostMs = (MS_PER_SECOND * Math.min(LONGEST_STEP_MS, nowMs - this.steppedMs)) / 1000;
    this.steppedMs = nowMs;
    // So far out, it is a fault or a mishearing, and not a drift.
    if (Math.abs(lateMs) > FURTHEST_MS) return;
    const way = Math.abs(gapMs) > leastMs ? Math.sign(gapMs) : 0;
    if (way !== this.doubted.way) this.doubted = { way, count: 0 };
    const isBelieved = Math.abs(gapMs) > PLAIN_GAP * leastMs || this.doubted.count >= this.notes.length;
    if (way !== 0 && isBelieved) this.way = way;
    else if (nowMs > this.movedMs + SETTLED_MS) this.way = 0;
    // A drift that has been believed is followed closely, but to turn round takes the full evidence again.
    if (gapMs * this.way <= errorMs) return;
    this.correctionMs += clamp(gapMs, -mostMs, mostMs);
    this.movedMs = nowMs;
  }
}

/**
 * Works out each instrument's correction. What a note was shifted by is taken off before it counts, so a correction
 * never feeds back into its own evidence, and cannot hunt.
 */
export class Corrector {
  /** When the band as a whole is heard, against when it is meant. It holds the card's latency and the way through the air. */
  bandMs: number | undefined;
  readonly readings = new Map<string, Reading>();
  private readonly tracks = new Map<string, Track>();
  private anchorMs: number | undefined;

  constructor(private readonly trimOf: (id: string) => number) {}

  /** Real-time path. */
  correctionOf(id: string): number {
    return this.tracks.get(id)?.correctionMs ?? 0;
  }

  add(id: string, atMs: number, { ownMs, blurMs }: Timed): void {
    entryOf(this.tracks, id, () => new Track()).add({ atMs, ownMs, blurMs });
  }

  /** Takes new readings, and if it may, moves a step the instruments that have just been heard. */
  update(nowMs: number, mayMove: boolean): void {
    const known = [...this.tracks].flatMap(([id, track]) => {
      const { notes } = track;
      if (notes.length < LEAST_NOTES || (notes.at(-1)?.atMs ?? 0) < nowMs - FORGOTTEN_MS) return [];
      const estimate = estimateOf(notes);
      return { ...estimate, id, track, heardMs: estimate.ownMs + this.trimOf(id) };
    });
    this.readings.clear();
    if (known.length === 0) return;
    // Where the band is as it plays now, so that a new stream moves nobody.
    if (known.length > 1) this.anchorMs ??= middleOf(known.map(({ heardMs, track }) => heardMs + track.correctionMs));
    this.bandMs = middleOf(
      known.map(({ heardMs }) => heardMs),
      this.anchorMs,
    );
    if (known.length === 1) return;
    for (const [{ id, track }, reading] of readingsOf(known, this.bandMs)) {
      this.readings.set(id, reading);
      if (mayMove && track.isFresh) track.move(reading, nowMs);
      track.isFresh = false;
    }
  }

  /** Takes corrections back. */
  undo(ids: readonly string[] = [...this.tracks.keys()]): void {
    for (const [id, track] of this.tracks) if (ids.includes(id)) [track.correctionMs, track.way] = [0, 0];
  }

  /** Notes of two streams cannot be compared, as the card's latency may differ. The corrections stay. */
  forgetNotes(): void {
    for (const track of this.tracks.values()) [track.notes, track.way, track.doubted] = [[], 0, { way: 0, count: 0 }];
    this.readings.clear();
    this.bandMs = this.anchorMs = undefined;
  }
}
