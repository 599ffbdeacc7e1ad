import { entryOf } from "../../../midi/parts/notes";
import { clamp, median, robustSd, sorted } from "../../../base/numbers";
import { MOST_CORRECTION_MS } from "../listening-view";

/** A reading is the median of this many notes, or of this long if that is more. */
const [LEAST_NOTES, WINDOW_NOTES, WINDOW_MS, MOST_NOTES] = [16, 32, 12_000, 300];
const FORGOTTEN_MS = 10 * 60_000;
/** A gap is believed from this size, and from so many of its standard errors. */
const [LEAST_GAP_MS, LEAST_ERRORS] = [2, 4];
/** The standard error of a median is this many times that of a mean. */
const MEDIAN_ERROR = 1.25;
const FURTHEST_MS = 1.5 * MOST_CORRECTION_MS;
const [MS_PER_SECOND, LONGEST_STEP_MS] = [2, 2000];

export interface Reading {
  /** Against the band, with its trim but with no correction. */
  lateMs: number;
  errorMs: number;
}

/** The band's own time: that of its middle instrument. Between two middle ones, the nearest to `anchorMs`. */
export function middleOf(valuesMs: readonly number[], anchorMs = -Infinity): number {
  const [rising, half] = [sorted(valuesMs), (valuesMs.length - 1) / 2];
  return clamp(anchorMs, rising[Math.floor(half)] ?? NaN, rising[Math.ceil(half)] ?? NaN);
}

interface Track {
  notes: { atMs: number; ownMs: number }[];
  isFresh: boolean;
  correctionMs: number;
  /** The way that it is being moved, or 0 at rest. */
  way: number;
  movedMs: number;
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

  correctionOf(id: string): number {
    return this.tracks.get(id)?.correctionMs ?? 0;
  }

  /** `ownMs` is how late it would have been heard with no trim or correction. */
  add(id: string, atMs: number, ownMs: number): void {
    const track = entryOf(this.tracks, id, () => ({
      notes: [],
      isFresh: true,
      correctionMs: 0,
      way: 0,
      movedMs: atMs,
    }));
    const { notes } = track;
    notes.push({ atMs, ownMs });
    const isSpare = (first = atMs): boolean =>
      notes.length > MOST_NOTES || first < atMs - (notes.length > WINDOW_NOTES ? WINDOW_MS : FORGOTTEN_MS);
    while (isSpare(notes[0]?.atMs)) notes.shift();
    track.isFresh = true;
  }

  /** Takes new readings, and if it may, moves a step the instruments that have just been heard. */
  update(nowMs: number, mayMove: boolean): void {
    const known = [...this.tracks].flatMap(([id, track]) => {
      const { notes } = track;
      if (notes.length < LEAST_NOTES || (notes.at(-1)?.atMs ?? 0) < nowMs - FORGOTTEN_MS) return [];
      const ownsMs = notes.map(({ ownMs }) => ownMs);
      const errorMs = (MEDIAN_ERROR * robustSd(ownsMs)) / Math.sqrt(notes.length);
      return { id, track, heardMs: median(ownsMs) + this.trimOf(id), errorMs };
    });
    this.readings.clear();
    if (known.length === 0) return;
    const timesMs = known.map(({ heardMs }) => heardMs);
    // Where the band is as it plays now, so that a new stream moves nobody.
    if (known.length > 1) this.anchorMs ??= middleOf(known.map(({ heardMs, track }) => heardMs + track.correctionMs));
    const bandMs = (this.bandMs = middleOf(timesMs, this.anchorMs));
    if (known.length === 1) return;
    const [middle] = known.toSorted((a, b) => Math.abs(a.heardMs - bandMs) - Math.abs(b.heardMs - bandMs));
    for (const { id, track, heardMs, errorMs } of known) {
      const reading = { lateMs: heardMs - bandMs, errorMs: Math.hypot(errorMs, middle?.errorMs ?? 0) };
      this.readings.set(id, reading);
      if (mayMove && track.isFresh) this.move(track, reading, nowMs);
      track.isFresh = false;
    }
  }

  /** Takes corrections back. */
  undo(ids: readonly string[] = [...this.tracks.keys()]): void {
    for (const [id, track] of this.tracks) if (ids.includes(id)) [track.correctionMs, track.way] = [0, 0];
  }

  /** Notes of two streams cannot be compared, as the card's latency may differ. The corrections stay. */
  forgetNotes(): void {
    for (const track of this.tracks.values()) [track.notes, track.way] = [[], 0];
    this.readings.clear();
    this.bandMs = this.anchorMs = undefined;
  }

  private move(track: Track, { lateMs, errorMs }: Reading, nowMs: number): void {
    const gapMs = clamp(-lateMs, -MOST_CORRECTION_MS, MOST_CORRECTION_MS) - track.correctionMs;
    const mostMs = (MS_PER_SECOND * Math.min(LONGEST_STEP_MS, nowMs - track.movedMs)) / 1000;
    track.movedMs = nowMs;
    // So far out, it is a fault or a mishearing, and not a drift.
    if (Math.abs(lateMs) > FURTHEST_MS) return;
    if (Math.abs(gapMs) > Math.max(LEAST_GAP_MS, LEAST_ERRORS * errorMs)) track.way = Math.sign(gapMs);
    // A drift that has been believed is followed closely, but to turn round takes the full evidence again.
    if (gapMs * track.way > errorMs) track.correctionMs += clamp(gapMs, -mostMs, mostMs);
  }
}
