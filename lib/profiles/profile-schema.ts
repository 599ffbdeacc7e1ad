/** What makes a string profile valid, whether it comes from a file, a message or the editor. */
import * as v from "valibot";
import { choice, type Field, flag, list, number, record, text, version } from "../base/schema";
import { PROVENANCE } from "./provenance";
import { AZURE_TALOS, isSameInstrument, MECHBASS, PLUCKS, type StringProfile } from "./string-profile";

export const PROFILE_FORMAT = { format: "tutti-string-profile", version: 3 } as const;
export const MOST_STRINGS = 16;
export const MOST_FRETS = 48;
export const LOOKAHEAD_MS = number("Look-ahead", { min: 0, max: 60_000 });

export const NOTE_OFF_VELOCITY = { min: 0, max: 127, whole: true };

const FRET = { min: 0, max: MOST_FRETS, whole: true };
const areDistinct = (values: unknown[]): boolean => new Set(values).size === values.length;

/**
 * Versions 1 and 2 cannot say when a robot plucks or what its note-off carries. That is right as it stands for all but
 * a copy of Azure Talos. Move times that were measured on a real one are kept, since its firmware does wait.
 */
function migrated<Stored extends StringProfile & { version: number }>(profile: Stored): Stored {
  if (profile.version >= 3 || !isSameInstrument(profile, AZURE_TALOS)) return profile;
  const isMeasured = profile.calibration?.simulated === false;
  return {
    noteOffVelocity: AZURE_TALOS.noteOffVelocity,
    ...(!isMeasured && { plucks: AZURE_TALOS.plucks }),
    ...profile,
  };
}

export const STORED_PROFILE: Field<StringProfile> = v.pipe(
  record("The profile", {
    format: choice('"format"', [PROFILE_FORMAT.format]),
    version: version(PROFILE_FORMAT.version),
    name: text('"name"'),
    strings: list(
      '"strings"',
      record("A string", {
        openNote: number('"openNote"', { min: 0, max: 127, whole: true }),
        channel: number('"channel"', { min: 1, max: 16, whole: true }),
      }),
      { min: 1, max: MOST_STRINGS },
    ),
    frets: number('"frets"', FRET),
    pan: record('"pan"', {
      scaleMs: number('"scaleMs"', { min: 0, max: 60_000 }),
      exponent: number('"exponent"', { min: 0.01, max: 10 }),
      squareMs: number('"squareMs"', { min: 0, max: 60_000 }),
    }),
    plucks: v.optional(choice('"plucks"', PLUCKS)),
    noteOffVelocity: v.optional(number('"noteOffVelocity"', NOTE_OFF_VELOCITY)),
    shortestRingMs: v.optional(number('"shortestRingMs"', { min: 0, max: 10_000 }), MECHBASS.shortestRingMs),
    corrections: v.optional(
      list(
        '"corrections"',
        record("A correction", {
          from: number('"from"', FRET),
          to: number('"to"', FRET),
          ms: number('"ms"', { min: -60_000, max: 60_000 }),
        }),
        { min: 0, max: (MOST_FRETS + 1) ** 2 },
      ),
    ),
    controllers: v.optional(
      list('"controllers"', number("A controller", { min: 0, max: 119, whole: true }), { min: 0, max: 120 }),
    ),
    calibration: v.optional(PROVENANCE),
    uncalibrated: v.optional(flag('"uncalibrated"')),
  }),
  v.check(
    ({ strings }) => areDistinct(strings.map((string) => string.channel)),
    "Two strings share a channel. Give each its own.",
  ),
  v.check(
    ({ strings, frets }) => strings.every((string) => string.openNote + frets <= 127),
    "A string's top fret is above MIDI note 127.",
  ),
  v.check(
    ({ corrections = [], frets }) => corrections.every(({ from, to }) => Math.max(from, to) <= frets),
    "A correction names a fret above the highest one.",
  ),
  v.check(
    ({ corrections = [] }) => areDistinct(corrections.map(({ from, to }) => `${from} ${to}`)),
    "A move has two corrections. Keep one.",
  ),
  v.transform(migrated),
);
