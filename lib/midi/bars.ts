import type { Pace } from "./song";

/** A time this close to a bar line, as a part of a bar, is on it. */
const ON_THE_LINE = 1e-6;

const barsAt = (pace: Pace, atMs: number): number => pace.bars + (atMs - pace.atMs) / pace.barMs;

/** Follows a song's changes of tempo and time signature, in playing order. It starts in 4/4 (SMF 1.0). */
export class BarCounter {
  readonly paces: Pace[];
  private last: Pace;
  private beatsPerBar = 4;

  constructor(private beatMs: number) {
    this.last = { atMs: 0, bars: 0, barMs: this.beatsPerBar * beatMs, beats: 0, beatMs };
    this.paces = [this.last];
  }

  setBeat(atMs: number, beatMs: number): void {
    this.beatMs = beatMs;
    this.change(atMs, barsAt(this.last, atMs));
  }

  /** A new time signature starts a bar. */
  setMeter(atMs: number, beatsPerBar: number): void {
    if (beatsPerBar === this.beatsPerBar) return;
    this.beatsPerBar = beatsPerBar;
    this.change(atMs, Math.ceil(barsAt(this.last, atMs) - ON_THE_LINE));
  }

  private change(atMs: number, bars: number): void {
    const beats = this.last.beats + (atMs - this.last.atMs) / this.last.beatMs;
    this.last = { atMs, bars, barMs: this.beatsPerBar * this.beatMs, beats, beatMs: this.beatMs };
    this.paces.push(this.last);
  }
}

/** The pace at a time, or after so many beats. */
export function paceWhere(paces: readonly Pace[], key: "atMs" | "beats", value: number): Pace | undefined {
  // A song may change its tempo on every tick, so the pace is found by halving.
  let [from, to] = [0, paces.length];
  while (from < to) {
    const middle = (from + to) >> 1;
    if ((paces[middle]?.[key] ?? Infinity) <= value) from = middle + 1;
    else to = middle;
  }
  return paces[from - 1];
}

/** The bar that a time is in, counted from 1. */
export function barAt(paces: readonly Pace[], atMs: number): number {
  const pace = paceWhere(paces, "atMs", atMs);
  return 1 + (pace ? Math.floor(barsAt(pace, atMs) + ON_THE_LINE) : 0);
}

/** A played note is this close to its bar line. */
const DOWNBEAT_MS = 15;

export function isDownbeat(paces: readonly Pace[], atMs: number): boolean {
  return (
    paces.length > 0 && (atMs <= DOWNBEAT_MS || barAt(paces, atMs - DOWNBEAT_MS) < barAt(paces, atMs + DOWNBEAT_MS))
  );
}
