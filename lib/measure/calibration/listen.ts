/** Finds each note of a score in the sound of a recording, with the listener. */
import type { Recording } from "../../audio/recordings/recording";
import type { Progress } from "../../base/jobs/progress";
import { GENERAL_MIDI_DRUMS } from "../../midi/parts/patches";
import { panMs } from "../../profiles/string-profile";
import type { ExpectedNote } from "../listening/notes";
import { type HeardTake, listenToTake } from "../listening/take";
import type { Score } from "./score";

/** DrumBot's wait and more, if the score does not say how long it listened on. */
const LEAST_APART_MS = 3000;

export interface Microphone {
  /** 0 for the string or the reference, and 1 for the other instrument. */
  track: number;
  name: string;
  /** From 0. */
  input: number;
}

/** A profile with no move times still has moves, which must not be taken for repeats. */
export const moveMsOf = ({ instrument }: Score, track: number, from: number, to: number): number =>
  track > 0 || from === to ? 0 : Math.max(1, panMs(instrument, from, to));

/** Each track is a channel to the listener, counted from 1. */
export function listenToScore(
  score: Score,
  recording: Recording,
  microphones: Microphone[],
  progress: Progress,
): HeardTake {
  const { instrument, string, partner, tailMs = 0 } = score;
  const { openNote = 0 } = instrument.strings[string - 1] ?? {};
  const notes = microphones.flatMap(({ track }) =>
    score.notes.map(({ atMs, to, from = to }): ExpectedNote => ({
      channel: track + 1,
      note: track === 0 ? openNote + to : (partner?.note ?? 0),
      velocity: 100,
      atMs,
      moveMs: moveMsOf(score, track, from, to),
    })),
  );
  const placements = microphones.map(({ track, name, input }) => ({
    channel: track + 1,
    name: `"${name}"`,
    input,
    isPitched: track === 0 || (partner !== undefined && partner.channel !== GENERAL_MIDI_DRUMS),
  }));
  return listenToTake({ recording, notes, placements, apartMs: Math.max(LEAST_APART_MS, tailMs) }, progress);
}
