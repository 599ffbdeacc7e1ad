/** Pairs a song's note-ons with its note-offs. */
import type { Steps } from "../../base/jobs/steps";
import { slotOf } from "../message";
import { EVENTS_PER_STEP, type SongEvent } from "../song";

/** Notes that start within this time of each other are struck together, even by a human hand. */
export const TOGETHER_MS = 30;

export interface Note<E extends SongEvent = SongEvent> {
  readonly on: E;
  /** Absent if the file never ends the note. It comes before `on` where a note of no length was saved that way. */
  off?: E;
  readonly pitch: number;
  readonly atMs: number;
  /** A note that is never ended lasts until its key is struck again, or the song ends. */
  endMs: number;
}

interface Key<E extends SongEvent> {
  held: Note<E>[];
  /** Note-offs that ended nothing. */
  spare: E[];
  last?: Note<E>;
  /** A note was left unended, so a spare note-off ends a note-on that follows at its own tick. */
  offFirst?: boolean;
}

function end<E extends SongEvent>(note: Note<E>, off: E): void {
  note.off = off;
  note.endMs = off.atMs;
}

function press<E extends SongEvent>(key: Key<E>, note: Note<E>): void {
  if (key.last && !key.last.off) key.last.endMs = note.atMs;
  key.last = note;
  const off = key.offFirst && key.spare.at(-1)?.atMs === note.atMs ? key.spare.pop() : undefined;
  if (off) end(note, off);
  else key.held.push(note);
}

function lift<E extends SongEvent>({ held, spare }: Key<E>, off: E): void {
  // The newest note ends, so that one lost note-off does not lengthen every later note. A note-off at the
  // newest note's own tick is for the one before, as when a repeated note is saved with its note-on first.
  const isLegato = held.length > 1 && off.atMs - (held.at(-1)?.atMs ?? 0) < 1e-6;
  const ended = isLegato ? held.splice(-2, 1)[0] : held.pop();
  if (ended) end(ended, off);
  else spare.push(off);
}

/** In playing order. A note-off ends only a note of its own channel and `groupOf`. */
export function* pairingNotes<E extends SongEvent>(
  events: readonly E[],
  durationMs: number,
  groupOf: (event: E) => unknown,
): Steps<Note<E>[]> {
  const groups = new Map<unknown, Map<number, Key<E>>>();
  const [newGroup, newKey] = [(): Map<number, Key<E>> => new Map(), (): Key<E> => ({ held: [], spare: [] })];
  const notes: Note<E>[] = [];
  let struck = 0;
  const follow = (event: E, isSecondPass: boolean): void => {
    const { message, atMs } = event;
    if (message.type !== "noteon" && message.type !== "noteoff") return;
    const key = entryOf(entryOf(groups, groupOf(event), newGroup), slotOf(message.channel, message.note), newKey);
    const isSettled = isSecondPass && !key.offFirst;
    if (message.type === "noteoff") {
      if (!isSettled) lift(key, event);
    } else if (isSettled) struck++;
    else press(key, (notes[struck++] = { on: event, off: undefined, pitch: message.note, atMs, endMs: durationMs }));
  };
  yield* eachInSteps(events, (event) => follow(event, false));
  const allKeys = [...groups.values()].flatMap((keys) => [...keys.values()]);
  const unended = allKeys.filter(({ held, spare }) => held.length > 0 && spare.length > 0);
  if (unended.length === 0) return notes;
  for (const key of unended) Object.assign(key, newKey(), { last: undefined, offFirst: true });
  struck = 0;
  yield* eachInSteps(events, (event) => follow(event, true));
  return notes;
}

/** Cheaper than a `for...of` in a generator, which makes an object for each item. */
export function* eachInSteps<T>(items: readonly T[], visit: (item: T, at: number) => void): Steps<void> {
  const step = (from: number, to: number): void => {
    for (let at = from; at < to; at++) visit(items[at] as T, at);
  };
  for (let from = 0; from < items.length; from += EVENTS_PER_STEP) {
    if (from > 0) yield;
    step(from, Math.min(items.length, from + EVENTS_PER_STEP));
  }
}

export function entryOf<K, V>(map: Map<K, V>, key: K, make: () => NoInfer<V>): V {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = make()));
  return value;
}

/** The share of notes that start while an earlier one has some way to go. A legato line has none. */
export function overlapShare(notes: readonly Note[]): number {
  let [untilMs, lastMs, overlapping] = [-Infinity, -Infinity, 0];
  for (const { atMs, endMs } of notes) {
    if (atMs - lastMs < TOGETHER_MS || untilMs - atMs > 2 * TOGETHER_MS) overlapping++;
    [untilMs, lastMs] = [Math.max(untilMs, endMs), atMs];
  }
  return overlapping / Math.max(1, notes.length);
}

/** The share of notes that are struck together with the one before. */
export function chordShare(notes: readonly Note[]): number {
  const together = notes.filter(({ atMs }, at) => atMs - (notes[at - 1]?.atMs ?? -Infinity) < TOGETHER_MS);
  return together.length / Math.max(1, notes.length);
}

export const meanPitch = (notes: readonly Note[]): number =>
  notes.reduce((sum, { pitch }) => sum + pitch, 0) / notes.length;
