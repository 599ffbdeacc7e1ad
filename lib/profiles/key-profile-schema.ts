/** What makes a key profile valid, whether it comes from a file, a message or the editor. */
import * as v from "valibot";
import { choice, type Field, flag, list, number, optional, record, text, version } from "../base/schema";
import { isRecord } from "../base/words";
import { DUTY_WINDOW_MS, type Key, type KeyProfile } from "./key-profile";
import { PROVENANCE } from "./provenance";

export const KEY_PROFILE_FORMAT = { format: "tutti-key-profile", version: 1 } as const;

export const NOTE = { min: 0, max: 127, whole: true };
export const VELOCITY = { min: 1, max: 127, whole: true };
export const LATENCY_MS = { min: 0, max: 10_000 };
export const PULSE_MS = { min: 0, max: 600_000 };
export const AT_ONCE = { min: 1, max: 128, whole: true };

/** For a profile that is silent on them: nothing that would cost a note, and no coil on for good. */
const UNSTATED = { shortestMs: 1, gapMs: 0, longestMs: 10_000, pedalMs: 30_000 };
/** The note-off of a pulse with no length could leave before its note-on. */
export const LEAST_PULSE_MS = 0.1;

const stem = (name: string): string => name.toLowerCase().replace(/[^a-z]|ms$/g, "");

/** What a builder might call each limit, by its stem. */
const OTHER_NAMES: Record<string, RegExp | undefined> = {
  shortestMs: /^(min|shortest|least)(pulse|note|on)?$/,
  longestMs: /^(max|longest|most)(pulse|note|on|hold)?$/,
  gapMs: /^(min|repeat)gap$/,
  mostAtOnce: /^(max)?(atonce|polyphony|coils)$/,
  duty: /^(max)?duty(cycle)?$/,
};

/** Other fields are the builder's own notes. But a misspelt limit must not pass for one, and leave a coil unguarded. */
function spelt<E extends v.ObjectEntries>(label: string, entries: E): ReturnType<typeof record<E>> {
  const check = v.rawCheck<unknown>(({ dataset: { value }, addIssue }) => {
    const names = isRecord(value) ? Object.keys(value) : [];
    for (const given of names) {
      const meant = Object.keys(entries).find(
        (known) => stem(known) === stem(given) || (!names.includes(known) && OTHER_NAMES[known]?.test(stem(given))),
      );
      if (meant && meant !== given) addIssue({ message: `${label} has "${given}". Write it as "${meant}".` });
    }
  });
  return v.pipe(v.unknown(), check, record(label, entries));
}

const KEYS: Field<Key[]> = v.pipe(
  v.unknown(),
  v.transform((value) => (typeof value === "number" ? { note: value } : value)),
  spelt("A key", {
    note: optional(number('"note"', NOTE)),
    from: optional(number('"from"', NOTE)),
    to: optional(number('"to"', NOTE)),
    offsetMs: optional(number('"offsetMs"', { min: -LATENCY_MS.max, max: LATENCY_MS.max })),
    sends: optional(number('"sends"', NOTE)),
    softest: optional(number('"softest"', VELOCITY)),
    dead: optional(flag('"dead"')),
  }),
  v.check(
    ({ note, from, to }) => (note === undefined ? (from ?? NaN) <= (to ?? NaN) : (from ?? to) === undefined),
    'A key needs either "note", or "from" and "to" with the lower note first.',
  ),
  v.transform(({ note = 0, from = note, to = note, sends, ...rest }) =>
    Array.from({ length: to - from + 1 }, (_, step) => ({
      note: from + step,
      ...withoutBlanks({ ...rest, sends: sends === undefined ? undefined : sends + step }),
    })),
  ),
);

const withoutBlanks = <T extends object>(fields: T): T =>
  Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as T;

/** A key that is named again, as after a range, gains the later fields. */
function joined(keys: Key[]): Key[] {
  const byNote = new Map<number, Key>();
  for (const key of keys) byNote.set(key.note, { ...byNote.get(key.note), ...key });
  return [...byNote.values()].sort((a, b) => a.note - b.note);
}

const areDistinct = (values: number[]): boolean => new Set(values).size === values.length;

export const STORED_KEY_PROFILE: Field<KeyProfile> = v.pipe(
  spelt("The profile", {
    format: optional(choice('"format"', [KEY_PROFILE_FORMAT.format])),
    version: optional(version(KEY_PROFILE_FORMAT.version)),
    name: optional(text('"name"')),
    channel: optional(number('"channel"', { min: 1, max: 16, whole: true })),
    drums: optional(flag('"drums"')),
    keys: list('"keys"', KEYS, { min: 1, max: 256 }),
    latency: list(
      '"latency"',
      record('A point of "latency"', {
        velocity: number('"velocity"', { min: 0, max: 127 }),
        ms: number('"ms"', LATENCY_MS),
      }),
      { min: 1, max: 128 },
    ),
    softest: optional(number('"softest"', NOTE)),
    shortestMs: optional(number('"shortestMs"', PULSE_MS)),
    longestMs: optional(number('"longestMs"', { ...PULSE_MS, min: LEAST_PULSE_MS })),
    gapMs: optional(number('"gapMs"', LATENCY_MS)),
    mostAtOnce: optional(number('"mostAtOnce"', { ...AT_ONCE, max: 1_000_000 })),
    duty: optional(number('"duty"', { min: 0.001, max: 1 })),
    releaseMs: optional(number('"releaseMs"', LATENCY_MS)),
    pedal: optional(
      spelt('"pedal"', {
        latencyMs: number('"latencyMs"', LATENCY_MS),
        longestMs: v.optional(number('"longestMs"', { ...PULSE_MS, min: 1 }), UNSTATED.pedalMs),
      }),
    ),
    source: optional(text('"source"')),
    uncalibrated: optional(flag('"uncalibrated"')),
    calibration: optional(PROVENANCE),
  }),
  v.transform(({ format: _format, version: _version, ...given }): KeyProfile => ({
    ...withoutBlanks(given),
    name: given.name ?? "Your instrument",
    channel: given.channel ?? (given.drums ? 10 : 1),
    drums: given.drums ?? false,
    keys: joined(given.keys.flat()),
    latency: given.latency.toSorted((a, b) => a.velocity - b.velocity),
    softest: Math.max(1, given.softest ?? 1),
    shortestMs: Math.max(
      LEAST_PULSE_MS,
      given.shortestMs ?? Math.min(UNSTATED.shortestMs, given.longestMs ?? Infinity),
    ),
    longestMs: given.longestMs ?? Math.max(UNSTATED.longestMs, given.shortestMs ?? 0),
    gapMs: given.gapMs ?? UNSTATED.gapMs,
    mostAtOnce: given.mostAtOnce ?? AT_ONCE.max,
    duty: given.duty ?? 1,
  })),
  v.check(({ shortestMs, longestMs }) => shortestMs <= longestMs, "The shortest pulse is longer than the longest."),
  v.check(
    ({ shortestMs, duty }) => duty === 1 || shortestMs <= duty * DUTY_WINDOW_MS,
    "One pulse is more than the duty allows in 10 s. Shorten the pulse or raise the duty.",
  ),
  v.check(
    ({ latency }) => areDistinct(latency.map(({ velocity }) => velocity)),
    "A velocity has two latencies. Keep one.",
  ),
  v.check(({ keys }) => keys.every(({ sends = 0 }) => sends <= NOTE.max), "A key sends a note above 127."),
  v.check(
    ({ keys }) => areDistinct(keys.map(({ note, sends = note }) => sends)),
    "Two keys send the same note, so they would work one coil. Give each its own.",
  ),
);
