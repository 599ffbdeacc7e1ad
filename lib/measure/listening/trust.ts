/** Whether what was heard of an instrument may be used, and if not, why. */
import { decibels, type Recording } from "../../audio/recordings/recording";
import { extent, median, steps } from "../../base/numbers";
import { type ExpectedNote, type Hearing, type Placement, REASONS } from "./notes";

/** Of the notes that lie inside the take. */
export const LEAST_TRUSTED = 0.5;
const LEAST_NOTES = 3;
/** A tenth of a note's peak must stand clear of the noise, and span a few of the samples' steps. */
const [LEAST_OVER_NOISE, LEAST_STEPS, LEAST_PEAK] = [6, 40, 0.001];

export interface HeardInstrument<Note extends ExpectedNote = ExpectedNote> extends Placement {
  name: string;
  /** Undefined if it was never heard. */
  sound?: "pitched" | "unpitched";
  /** In order of time. */
  hearings: Hearing<Note>[];
  /** Where it seems to be instead, from 0. */
  otherInput?: number;
}

const insideTake = (hearings: Hearing[]): Hearing[] => hearings.filter(({ reason }) => reason !== REASONS.outside);

const heardAmong = (hearings: Hearing[]): Hearing[] => hearings.filter(({ heardMs }) => heardMs !== null);

export const heardShare = (hearings: Hearing[]): number =>
  heardAmong(hearings).length / Math.max(1, insideTake(hearings).length);

/** One note repeated evenly fits as well a beat later. Only hearing both its ends tells which beat is which. */
export function cannotBeCounted(hearings: Hearing[]): boolean {
  const [shortestMs, longestMs] = extent(steps(hearings.map(({ expected }) => expected.atMs)));
  const isEven = longestMs - shortestMs < 10 && new Set(hearings.map(({ expected }) => expected.note)).size === 1;
  const isCutShort = [hearings[0], hearings.at(-1)].some((end) => end?.heardMs === null);
  return isEven && isCutShort && heardShare(hearings) >= LEAST_TRUSTED;
}

/** `step` is the least that the input's samples can change by. */
export function distrustOf(instrument: HeardInstrument, { levels }: Recording, step: number): string[] {
  const { name, input, hearings, otherInput } = instrument;
  const [level, place] = [levels[input], `input ${input + 1}`];
  const some = (reason: string): boolean => hearings.some((hearing) => hearing.reason === reason);
  if (otherInput !== undefined)
    return [
      `Wrong input: ${name} is on input ${otherInput + 1}, not ${input + 1}. Swap the cables, or name that input.`,
    ];
  if (some(REASONS.uncounted))
    return [`Too few notes: ${REASONS.uncounted}. Record the whole song, or one with an uneven rhythm.`];
  if (level?.content === "silence")
    return [
      `Wrong input, or no signal: ${place} is silent, so nothing was heard of ${name}. Check its cable and its gain.`,
    ];

  const heard = heardAmong(hearings);
  const isFew = heardShare(hearings) < LEAST_TRUSTED || heard.length < Math.min(LEAST_NOTES, hearings.length);
  const peak = heard.length > 0 ? median(heard.map(({ peak = 0 }) => peak)) : (level?.height ?? 0);
  const [noise] = extent(heard.map(({ background = 0 }) => background));
  const isQuiet = peak < Math.max(LEAST_PEAK, LEAST_STEPS * step) || peak < LEAST_OVER_NOISE * noise;
  const advice = some(REASONS.crosstalk)
    ? "Only another instrument is heard there. Check that this one plays, and its microphone."
    : some(REASONS.masked) && heard.length > 0
      ? "Move the microphone closer, or quieten the room."
      : "Check that it played this song, and its microphone.";
  return [
    level?.clipped && `Clipped: ${place} reaches full scale, which moves its onsets. Turn its gain down.`,
    isQuiet &&
      `Too quiet: ${name} peaks at ${decibels(peak).toFixed(0)} dBFS on ${place}, too near the noise. Move the microphone closer, or turn its gain up.`,
    isFew &&
      `Too few notes: ${heard.length} of ${insideTake(hearings).length || hearings.length} were heard of ${name} on ${place}. ${advice}`,
  ].filter((text) => typeof text === "string");
}

/** A sentence for each instrument that should have had pitches, and was heard only by its strikes. */
export const unpitchedAmong = (instruments: HeardInstrument[]): string[] =>
  instruments
    .filter(({ isPitched, sound, otherInput }) => isPitched && sound === "unpitched" && otherInput === undefined)
    .map(({ name }) => `The written pitches were not heard of ${name}, so it was timed by its strikes, as a drum is.`);
