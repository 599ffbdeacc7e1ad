import { noteName } from "../../lib/midi/names";

export interface PlacedKey {
  note: number;
  name: string;
  black: boolean;
  /** As shares of the whole width. */
  left: number;
  width: number;
}

const MIDDLE_OCTAVE = 5;
/** An instrument with this many octaves loses one or two rather than show a short row. */
const MANY_OCTAVES = 5;

const isBlack = (note: number): boolean => noteName(note).includes("#");

/** Lays notes out as on a piano, from the lowest to the highest. A note that is not there leaves a gap. */
export function layOutKeys(notes: readonly number[], lowest = notes[0] ?? 0, highest = notes.at(-1) ?? 0): PlacedKey[] {
  const [first, last] = [lowest - Number(isBlack(lowest)), highest + Number(isBlack(highest))];
  const whites = Array.from({ length: last - first + 1 }, (_, step) => first + step).filter((note) => !isBlack(note));
  return notes.map((note) => {
    const [black, place] = [isBlack(note), whites.filter((white) => white < note).length];
    const [left, width] = [(place - (black ? 0.34 : 0)) / whites.length, (black ? 0.68 : 1) / whites.length];
    return { note, name: noteName(note), black, left, width };
  });
}

/**
 * One row if all fits in `mostAcross` white keys. Otherwise rows of whole octaves, the highest first, without those
 * furthest from middle C for which there is no room.
 */
export function layOutRows(notes: readonly number[], mostAcross: number, mostRows: number): PlacedKey[][] {
  const whole = layOutKeys(notes);
  if (whole.every(({ black, width }) => black || width >= 1 / mostAcross)) return [whole];
  const all = [...new Set(notes.map((note) => Math.floor(note / 12)))];
  const perRow = Math.max(1, Math.floor(mostAcross / 7));
  const octaves = ((notes.at(-1) ?? 0) - (notes[0] ?? 0)) / 12;
  const needed = octaves >= MANY_OCTAVES ? Math.round(octaves / perRow) : Math.ceil(all.length / perRow);
  const rows = Math.min(mostRows, needed);
  const [lowest = 0, highest = 0] = [all[0], all.at(-1)];
  const span = Math.min(perRow, Math.ceil((highest - lowest + 1) / rows));
  const first = Math.max(lowest, Math.min(MIDDLE_OCTAVE - ((rows * span) >> 1), highest + 1 - rows * span));
  return Array.from({ length: rows }, (_, row) => {
    const from = 12 * (first + (rows - 1 - row) * span);
    const to = from + 12 * span - 1;
    return layOutKeys(
      notes.filter((note) => note >= from && note <= to),
      from,
      to,
    );
  }).filter((row) => row.length > 0);
}
