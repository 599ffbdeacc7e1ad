/** What the listener is told to expect, and what it answers. */

export interface ExpectedNote {
  /** The MIDI channel, which stands for one instrument. */
  channel: number;
  note: number;
  velocity: number;
  /** In song time. */
  atMs: number;
  /** A move before the note by the profile, of which the robot shows an unknown share. */
  moveMs?: number;
}

export const REASONS = {
  silent: "no sound of it was heard",
  ambiguous: "two sounds fit it equally",
  masked: "other sounds hide its start",
  doubled: "another instrument plays the same pitch with it",
  crosstalk: "only another instrument's sound was heard",
  outside: "it lies outside the take",
  lost: "the song was not found in the take",
  wrongInput: "its instrument is on another input",
  uncounted: "the notes are all alike, and one at an end is missing, so they cannot be counted off",
} as const;

export type Reason = (typeof REASONS)[keyof typeof REASONS];

export interface Hearing<Note extends ExpectedNote = ExpectedNote> {
  expected: Note;
  /** From the start of the take, on the sound card's clock. */
  heardMs: number | null;
  reason?: Reason;
  /** Where its own partials or bands rise most steeply. That is rougher, but less drawn to another sound's start. */
  riseMs?: number;
  /** Its highest sample, where full scale is 1, and the RMS of what came just before it. */
  peak?: number;
  background?: number;
}

export interface Placement {
  channel: number;
  /** From 0. */
  input: number;
  /** False for drums. An instrument that turns out not to sound its notes' pitches is then taken as one. */
  isPitched: boolean;
}

/** For a report. */
export const LISTENING_METHOD =
  "Each note was sought near its time in the score, by the partials or bands that the take showed it to have, and timed by laying its waveform on the clearest strikes of its kind. An onset is where a note's own sound first reaches a tenth of its peak.";

export const pitchHz = (note: number): number => 440 * 2 ** ((note - 69) / 12);
