/** A stimulus is a small description. It becomes samples only at the rate of the device that plays it. */
import { choice, number, parse, text } from "../../base/schema";
import { isRecord, quote } from "../../base/words";

const SIGNALS = ["impulses", "blit", "blip", "golay"] as const;
export const GOLAY_LENGTHS = { min: 10, max: 18, whole: true };

export const SIGNAL_FIELDS = {
  signal: choice("Signal", SIGNALS),
  count: number("Count", { min: 1, max: 10_000, whole: true }),
  rateHz: number("Rate", { min: 0.1, max: 20 }),
  bandwidthHz: number("Bandwidth", { min: 20, max: 384_000 }),
  frequencyHz: number("Pitch", { min: 20, max: 20_000 }),
  order: number("Code length", GOLAY_LENGTHS),
  levelDb: number("Level", { min: -80, max: 0 }),
};

/** Wright's 2 Hz train and 1 kHz blip. The level leaves room for the overshoot of a converter's filter. */
export const SIGNAL_DEFAULTS = {
  signal: "blit",
  count: 8,
  rateHz: 2,
  bandwidthHz: 6000,
  frequencyHz: 1000,
  order: 14,
  levelDb: -6,
} as const;

export interface Signal {
  signal: (typeof SIGNALS)[number];
  /** Of impulses, blips or Golay pairs. */
  count: number;
  rateHz: number;
  bandwidthHz: number;
  frequencyHz: number;
  /** Each Golay code has 2 to this power samples. */
  order: number;
  levelDb: number;
}

export type Stimulus = Signal | { file: string };

/** What is left out takes its default. */
export function readSignal(given: Record<string, unknown>): Signal {
  const entries = Object.entries(SIGNAL_FIELDS).map(([key, one]) => [
    key,
    parse<unknown>(one, given[key] ?? SIGNAL_DEFAULTS[key as keyof Signal]),
  ]);
  return Object.fromEntries(entries) as Signal;
}

/** `locate` turns a file's name into its path. */
export function readStimulus(given: unknown, locate: (name: string) => string): Stimulus {
  if (typeof given === "string") return { file: locate(given) };
  if (!isRecord(given)) {
    throw new Error(`The stimulus must come from a test-signal node or name an audio file, but it is ${quote(given)}.`);
  }
  return given.file === undefined ? readSignal(given) : { file: locate(parse(text("The stimulus file"), given.file)) };
}

export function describeStimulus(stimulus: Stimulus): string {
  if ("file" in stimulus) return `the file ${stimulus.file.replace(/^.*[\\/]/, "")}`;
  const { signal, count, rateHz, bandwidthHz, frequencyHz, order, levelDb } = stimulus;
  const what = {
    impulses: `ideal impulses at ${rateHz} Hz`,
    blit: `impulses at ${rateHz} Hz, band-limited to ${bandwidthHz} Hz`,
    blip: `blips of ${frequencyHz} Hz at ${rateHz} Hz`,
    golay: `Golay pairs of ${2 ** order} samples a code`,
  };
  return `${count} ${what[signal]}, peaking at ${levelDb} dBFS`;
}
