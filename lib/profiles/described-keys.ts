import { parse } from "../base/schema";
import { noteName } from "../midi/names";
import type { KeyProfile } from "./key-profile";
import { STORED_KEY_PROFILE } from "./key-profile-schema";

/** A keyed instrument in the terms of its builder. */
export interface KeysDescription {
  name: string;
  /** `naturals` has only the white keys. */
  layout: "chromatic" | "naturals" | "listed" | "drums";
  lowest: number;
  highest: number;
  /** For `listed` and `drums`, in the order of the outputs. */
  notes: readonly number[];
  /** The note number of the first output, if outputs are numbered in a row whatever they sound. */
  firstOutput?: number;
  channel: number;
  softest: number;
  softMs: number;
  loudMs: number;
  shortestMs: number;
  longestMs: number;
  gapMs: number;
  mostAtOnce: number;
  dutyPercent: number;
  pedal: boolean;
}

const NATURALS = [0, 2, 4, 5, 7, 9, 11];

function notesOf({ layout, lowest, highest, notes }: KeysDescription): readonly number[] {
  if (layout === "listed" || layout === "drums") return notes;
  if (lowest > highest) throw new Error("The lowest key is above the highest.");
  const all = Array.from({ length: highest - lowest + 1 }, (_, step) => lowest + step);
  return layout === "naturals" ? all.filter((note) => NATURALS.includes(note % 12)) : all;
}

export function describedKeyProfile(description: KeysDescription): KeyProfile {
  const { layout, firstOutput, softest, softMs, loudMs, dutyPercent, pedal } = description;
  const notes = notesOf(description);
  if (notes.length === 0) throw new Error("The instrument has no keys. List its notes.");
  return parse(STORED_KEY_PROFILE, {
    ...description,
    version: undefined,
    drums: layout === "drums",
    keys: notes.map((note, index) => ({ note, sends: firstOutput === undefined ? undefined : firstOutput + index })),
    latency: [...(softest < 127 ? [{ velocity: softest, ms: softMs }] : []), { velocity: 127, ms: loudMs }],
    duty: dutyPercent / 100,
    pedal: pedal ? { latencyMs: loudMs } : undefined,
    uncalibrated: true,
  });
}

/** What an instrument has and may do, for a form to show. */
export function keysInWords({ keys, drums, channel, shortestMs, longestMs, gapMs, mostAtOnce }: KeyProfile): string {
  const notes = keys.map(({ note }) => note);
  const range = `from ${noteName(Math.min(...notes))} to ${noteName(Math.max(...notes))}`;
  const what = drums ? `drums (notes ${notes.join(", ")})` : `keys ${range}`;
  const pulse = shortestMs === longestMs ? shortestMs : `${shortestMs} to ${longestMs}`;
  const repeats = Math.floor(1000 / Math.max(1, shortestMs + gapMs));
  return `${keys.length} ${what} on channel ${channel}, with pulses of ${pulse} ms, ${mostAtOnce} at once, and up to ${repeats} repeats a second.`;
}
