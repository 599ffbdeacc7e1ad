import * as v from "valibot";
import { readSmallFile } from "../files";
import { choice, list, number, parse, record, text, version } from "../schema";
import { decodeText } from "../text";
import { messageOf } from "../words";
import { MECHBASS, type StringProfile } from "./string-profile";

const PROFILE_LIMIT_BYTES = 2 ** 20;

const PROFILE_FILE = v.pipe(
  record("The profile", {
    format: choice('"format"', ["tutti-string-profile"]),
    version: version(1),
    name: text('"name"'),
    strings: list(
      '"strings"',
      record("A string", {
        openNote: number('"openNote"', { min: 0, max: 127, whole: true }),
        channel: number('"channel"', { min: 1, max: 16, whole: true }),
      }),
      { min: 1, max: 16 },
    ),
    frets: number('"frets"', { min: 0, max: 48, whole: true }),
    pan: record('"pan"', {
      scaleMs: number('"scaleMs"', { min: 0, max: 60_000 }),
      exponent: number('"exponent"', { min: 0.01, max: 10 }),
      squareMs: number('"squareMs"', { min: 0, max: 60_000 }),
    }),
    shortestRingMs: v.optional(number('"shortestRingMs"', { min: 0, max: 10_000 }), MECHBASS.shortestRingMs),
  }),
  v.check(
    ({ strings }) => new Set(strings.map((string) => string.channel)).size === strings.length,
    "Two strings share a channel. Give each its own.",
  ),
  v.check(
    ({ strings, frets }) => strings.every((string) => string.openNote + frets <= 127),
    "A string's top fret is above MIDI note 127.",
  ),
);

export function readProfileFile(path: string): StringProfile {
  const json = decodeText(readSmallFile(path, PROFILE_LIMIT_BYTES));
  try {
    return parse(PROFILE_FILE, JSON.parse(json));
  } catch (error) {
    const problem = error instanceof SyntaxError ? `It is not valid JSON: ${error.message}.` : messageOf(error);
    throw new Error(`Cannot use the profile "${path}". ${problem}`, { cause: error });
  }
}
