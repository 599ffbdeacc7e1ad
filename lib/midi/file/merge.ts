/** Plays a file's tracks side by side, and turns their ticks into time. */
import type { Steps } from "../../base/jobs/steps";
import { BarCounter } from "../bars";
import type { Score, Track } from "./track";
import type { MidiMessage } from "../message";
import type { Source, WrittenEvent } from "../parts/voice";
import { EVENTS_PER_STEP } from "../song";

const DEFAULT_MICROS_PER_BEAT = 500_000;
const LAST_PORT = 255;

export class Timeline implements Score {
  readonly events: WrittenEvent[] = [];
  readonly sources: Source[] = [];
  private readonly devices = new Map<string, number>();
  readonly bars = new BarCounter(DEFAULT_MICROS_PER_BEAT / 1000);
  private since: { tick: number; atMs: number; tickMs: number };

  constructor(private readonly tickMsAt: (microsPerBeat: number) => number) {
    this.since = { tick: 0, atMs: 0, tickMs: tickMsAt(DEFAULT_MICROS_PER_BEAT) };
  }

  /** Of a tick no earlier than the last change of tempo. */
  timeOf(tick: number): number {
    return this.since.atMs + (tick - this.since.tick) * this.since.tickMs;
  }

  message(tick: number, message: MidiMessage, source: Source): void {
    const atMs = this.timeOf(tick);
    this.events.push("channel" in message ? { atMs, message, parts: undefined } : { atMs, message });
    this.sources.push(source);
  }

  portOf(device: string): number {
    const port = this.devices.get(device) ?? Math.min(this.devices.size, LAST_PORT);
    this.devices.set(device, port);
    return port;
  }

  tempo(tick: number, microsPerBeat: number): void {
    this.since = { tick, atMs: this.timeOf(tick), tickMs: this.tickMsAt(microsPerBeat) };
    this.bars.setBeat(this.since.atMs, microsPerBeat / 1000);
  }

  meter(tick: number, beatsPerBar: number): void {
    this.bars.setMeter(this.timeOf(tick), beatsPerBar);
  }
}

interface Entry {
  track: Track;
  place: number;
}

/** Of two events at one tick, the earlier track's comes first. */
const order = (a: Entry, b: Entry): number => a.track.tick - b.track.tick || a.place - b.place;

/** Puts `entry` in place of the top of a binary heap. A file may have 65,535 tracks. */
function replaceTop(heap: Entry[], entry: Entry): void {
  let at = 0;
  for (let left = heap[1]; left; left = heap[2 * at + 1]) {
    const right = heap[2 * at + 2];
    const child = right && order(right, left) < 0 ? right : left;
    if (order(entry, child) < 0) break;
    heap[at] = child;
    at = 2 * at + (child === left ? 1 : 2);
  }
  heap[at] = entry;
}

/** Has the tracks read all their events, in playing order. */
export function* merge(tracks: Track[]): Steps<void> {
  const heap = tracks.flatMap((track, place) => (track.isOver ? [] : { track, place })).sort(order);
  for (let top = heap[0], count = 1; top; top = heap[0], count++) {
    top.track.readEvent();
    const next = top.track.isOver ? heap.pop() : top;
    if (next && heap.length > 0) replaceTop(heap, next);
    if (count % EVENTS_PER_STEP === 0) yield;
  }
}
