/** The bends that a robot, which gives each note one pitch, does not follow. */
import { barAt } from "../../midi/bars";
import type { Song } from "../../midi/song";
import type { Stay } from "../instruments/pitch-bends";

export interface MissedBend {
  bar: number;
  /** Of the note, in song ms. */
  atMs: number;
  written: number;
  /** The pitch that the bend lands on, in the written key. */
  bendsTo: number;
}

interface BentNote {
  on: number;
  written: number;
  bendsTo?: number;
}

/** A bend that leaves a semitone sooner than this was only passing, unless that is half of the note. */
const LANDED_MS = 40;

/** The semitone, other than the one that is played, on which a note's bend rests longest. */
export function landingOf(stays: readonly Stay[], played: number, noteMs: number): number | undefined {
  const [longest] = stays
    .filter(({ semitones, lengthMs }) => semitones !== played && lengthMs > 0)
    .sort((a, b) => b.lengthMs - a.lengthMs);
  return longest && longest.lengthMs >= Math.min(LANDED_MS, noteMs / 2) ? longest.semitones : undefined;
}

export function missedBends({ paces }: Song, notes: readonly BentNote[]): MissedBend[] {
  return notes.flatMap(({ on, written, bendsTo }) =>
    bendsTo === undefined ? [] : { bar: barAt(paces, on), atMs: on, written, bendsTo },
  );
}
