/** Where the carriages are, and what is ringing, at any moment. */
import type { Cue } from "../../lib/app/show/view";
import { drumFor } from "./kit";

type Pluck = Extract<Cue, { kind: "pluck" }>;

const RING_MS = 1400;
const FLASH_MS = 280;
/** A solenoid's pulse is too short to see. */
const SHORTEST_PRESS_MS = 160;

/** How far along the neck a fret is, from 0 at the nut. */
export const alongNeck = (fret: number): number => 1 - 2 ** (-fret / 12);

const fading = (sinceMs: number, lastsMs: number): number => Math.min(1, Math.max(0, 1 - sinceMs / lastsMs));

export class Scene {
  private waiting: Cue[] = [];
  private strings: ({ fret: number; note?: number; pluckMs: number } | undefined)[] = [];
  private readonly hits = new Map<number, number>();
  private readonly presses = new Map<number, { atMs: number; isHeld: boolean }>();

  add(cues: Cue[], frets?: number[]): void {
    if (frets) {
      this.strings = frets.map((fret) => ({ fret, pluckMs: -Infinity }));
      this.waiting = [];
      this.hits.clear();
      this.presses.clear();
    }
    for (const cue of cues) {
      // A pulse ends before its key sounds, and must not be taken for the end of the note before.
      const isOwn = (other: Cue): boolean => cue.kind === "lift" && other.kind === "press" && other.note === cue.note;
      this.waiting.push({ ...cue, atMs: Math.max(cue.atMs, this.waiting.findLast(isOwn)?.atMs ?? cue.atMs) });
    }
    this.waiting.sort((a, b) => a.atMs - b.atMs);
    // A hidden tab draws no frames, and would otherwise keep every cue of the day.
    this.advance((this.waiting.at(-1)?.atMs ?? 0) - 10_000);
  }

  advance(nowMs: number): void {
    for (let cue = this.waiting[0]; cue && cue.atMs <= nowMs; cue = this.waiting[0]) {
      this.waiting.shift();
      if (cue.kind === "pluck") this.strings[cue.string] = { fret: cue.fret, note: cue.note, pluckMs: cue.atMs };
      else if (cue.kind === "hit") this.hits.set(cue.note, cue.atMs);
      else if (cue.kind === "damp") this.damp(cue.string);
      else if (cue.kind === "press") this.presses.set(cue.note, { atMs: cue.atMs, isHeld: true });
      else this.presses.set(cue.note, { atMs: this.presses.get(cue.note)?.atMs ?? -Infinity, isHeld: false });
    }
  }

  string(string: number, nowMs: number): { fret: number; along: number; ring: number; note?: number } {
    const { fret = 0, pluckMs = -Infinity, note } = this.strings[string] ?? {};
    const move = this.waiting.find((cue): cue is Pluck => cue.kind === "pluck" && cue.string === string);
    const share = move && nowMs > move.leftMs ? (nowMs - move.leftMs) / (move.atMs - move.leftMs) : 0;
    const eased = share * share * (3 - 2 * share);
    const along = alongNeck(fret) + eased * (alongNeck(move?.fret ?? fret) - alongNeck(fret));
    return { fret, along, ring: fading(nowMs - pluckMs, RING_MS), note };
  }

  /** On a kit, a drum that the picture lacks lights the one most like it. */
  flash(notes: readonly number[], nowMs: number, isKit: boolean): number {
    const own = [...this.hits].filter(([note]) => (isKit ? drumFor(note).notes === notes : notes.includes(note)));
    return fading(nowMs - Math.max(...own.map(([, atMs]) => atMs)), FLASH_MS);
  }

  isDown(note: number, nowMs: number): boolean {
    const press = this.presses.get(note);
    return press !== undefined && (press.isHeld || nowMs < press.atMs + SHORTEST_PRESS_MS);
  }

  private damp(string: number): void {
    const playing = this.strings[string];
    if (playing) playing.pluckMs = -Infinity;
  }
}
