import { noteName } from "../../lib/midi/names";

export interface PlacedKey {
  note: number;
  name: string;
  black: boolean;
  /** As shares of the whole width. */
  left: number;
  width: number;
}

export const isBlack = (note: number): boolean => noteName(note).includes("#");

/** Lays notes out as on a piano, from the lowest to the highest. A note that is not there leaves a gap. */
export function layOutKeys(notes: readonly number[]): PlacedKey[] {
  const [lowest = 0, highest = 0] = [notes[0], notes.at(-1)];
  const [first, last] = [lowest - Number(isBlack(lowest)), highest + Number(isBlack(highest))];
  const whites = Array.from({ length: last - first + 1 }, (_, step) => first + step).filter((note) => !isBlack(note));
  return notes.map((note) => {
    const [black, place] = [isBlack(note), whites.filter((white) => white < note).length];
    const [left, width] = [(place - (black ? 0.34 : 0)) / whites.length, (black ? 0.68 : 1) / whites.length];
    return { note, name: noteName(note), black, left, width };
  });
}
