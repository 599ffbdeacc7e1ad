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
  events: E[];
  notes: Note<E>[];
}

/** Says whether every note was ended. With `offFirst`, a spare note-off ends a note-on that follows at its own tick. */
function* pair<E extends SongEvent>({ events, notes }: Key<E>, offFirst: boolean): Steps<boolean> {
  const [held, spare]: [Note<E>[], E[]] = [[], []];
  let [struck, count] = [0, 0];
  for (const event of events) {
    const note = event.message.type === "noteon" ? notes[struck++] : undefined;
    if (note) {
      note.off = offFirst && spare.at(-1)?.atMs === note.atMs ? spare.pop() : undefined;
      if (!note.off) held.push(note);
    } else {
      // The newest note ends, so that one lost note-off does not lengthen every later note. A note-off at the
      // newest note's own tick is for the one before, as when a repeated note is saved with its note-on first.
      const isLegato = held.length > 1 && event.atMs - (held.at(-1)?.atMs ?? 0) < 1e-6;
      const [ended] = held.splice(isLegato ? -2 : -1, 1);
      if (ended) ended.off = event;
      else spare.push(event);
    }
    if (++count % EVENTS_PER_STEP === 0) yield;
  }
  return held.length === 0;
}

/** In playing order. A note-off ends only a note of its own channel and `groupOf`. */
export function* pairingNotes<E extends SongEvent>(
  events: readonly E[],
  durationMs: number,
  groupOf: (event: E) => unknown,
): Steps<Note<E>[]> {
  const groups = new Map<unknown, Map<number, Key<E>>>();
  const notes: Note<E>[] = [];
  let count = 0;
  for (const event of events) {
    if (++count % EVENTS_PER_STEP === 0) yield;
    const { message, atMs } = event;
    if (message.type !== "noteon" && message.type !== "noteoff") continue;
    const keys = entryOf(groups, groupOf(event), () => new Map<number, Key<E>>());
    const key = entryOf(keys, slotOf(message.channel, message.note), () => ({ events: [], notes: [] }));
    key.events.push(event);
    if (message.type === "noteoff") continue;
    const note = { on: event, off: undefined, pitch: message.note, atMs, endMs: durationMs };
    key.notes.push(note);
    notes.push(note);
  }
  for (const key of [...groups.values()].flatMap((keys) => [...keys.values()])) {
    if (!(yield* pair(key, false))) yield* pair(key, true);
    key.notes.forEach((note, at) => (note.endMs = note.off?.atMs ?? key.notes[at + 1]?.atMs ?? durationMs));
    if ((count += key.events.length) < EVENTS_PER_STEP) continue;
    count = 0;
    if (events.length >= EVENTS_PER_STEP) yield;
  }
  return notes;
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
