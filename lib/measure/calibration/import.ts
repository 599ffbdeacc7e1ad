/** Reads move times from CSV: Hayward's wide layout, a tidy one, or a calibration's own trials.csv. */
import { fretFor, type StringProfile } from "../../profiles/string-profile";
import { extent, quantile, upTo } from "../../base/numbers";
import { decimalMark, readNumber, UNITS } from "../table/cells";
import { roleOf, splitName } from "../table/columns";
import { readCsv } from "../table/csv";
import type { Sheet } from "../table/sheet";
import { levelAt, MEASURE } from "../table/table";
import { quote } from "../../base/words";
import { MOST_MOVES } from "./limits";
import { MEASURES, type Move } from "./rows";

const LONGEST_MOVE_MS = 20_000;
/** No move takes less than this in ms, and none takes more in seconds. */
const UNIT_DIVIDE = 10;

const [FROM, TO] = [/^(from|first|start)( (fret|note))?$/, /^(to|second|end)( (fret|note))?$/];
const TRIAL_COLUMN = /^(trial|take|run) ?\d+$/;
const TIME_COLUMNS = [/^latency$/, /^((move|pan)( time)?|time|duration|delay)$/];
const LAYOUTS = 'Use the columns "from", "to" and "ms", or "first", "second", "trial_0", "trial_1" and so on.';

type Column = Sheet["columns"][number];

function numbersOf(sheet: Sheet, column: Column, scale = 1): number[] {
  const mark = decimalMark(column.levels, sheet.likelyMark ?? ".");
  return [...column.codes].map((_, row) => {
    const number = readNumber(levelAt(column, row), mark, scale);
    if (number !== undefined) return number;
    throw new Error(
      `${sheet.placeOf(row)}: ${quote(levelAt(column, row))} under ${quote(column.name)} is not a number.`,
    );
  });
}

/** What must be taken from the file's numbers to give frets: nothing, or the open note of the string that fits them. */
function openNoteOf(places: number[], instrument: StringProfile): number {
  const [lowest, highest] = extent(places);
  if (lowest >= 0 && highest <= instrument.frets) return 0;
  const fitting = instrument.strings
    .filter((string) => [lowest, highest].every((note) => fretFor(instrument, string, note) !== undefined))
    .map(({ openNote }) => openNote);
  const [only] = fitting.includes(lowest) ? [lowest] : fitting.length === 1 ? fitting : [];
  if (only !== undefined) return only;
  throw new Error(
    fitting.length > 1
      ? `Notes ${lowest} to ${highest} could be on more than one string of ${instrument.name}. Give frets instead.`
      : `The moves run from ${lowest} to ${highest}, which are neither frets of ${instrument.name} nor the notes of one of its strings. Choose the instrument in this node.`,
  );
}

function timesOf(sheet: Sheet, columns: Column[], notes: string[]): number[][] {
  const unitOf = (column: Column): Column["unit"] => column.unit ?? splitName(column.name).unit;
  const bare = columns.filter((column) => !unitOf(column)).flatMap((column) => numbersOf(sheet, column));
  // Repeated notes and errors are near 0 in any unit, so the long moves decide.
  const typical = quantile(
    bare.filter((value) => Math.abs(value) > 0.02),
    0.9,
  );
  const guess = typical < UNIT_DIVIDE ? "s" : "ms";
  const isUsual = (guess === "s") === columns.every(({ name }) => TRIAL_COLUMN.test(splitName(name).stem));
  if (bare.length > 0 && !isUsual) notes.push(`The times have no unit, and were taken as ${guess} from their size.`);
  return columns.map((column) => numbersOf(sheet, column, UNITS[unitOf(column) ?? guess]));
}

/** What had to be guessed or left out is added to `notes`. */
export function importMoves(
  text: string,
  instrument: StringProfile,
  notes: string[],
): { moves: Move[]; simulated: boolean } {
  const sheet = readCsv(text, ["from", "first", "start", "from fret", "from note"], notes);
  const named = (pattern: RegExp): Column | undefined =>
    sheet.columns.find(({ name }) => pattern.test(name.toLowerCase().replace(/_/g, " ")));
  const [from, to] = [named(FROM), named(TO)];
  const rest = sheet.columns.filter((column) => column !== from && column !== to);
  const [timed] = [TRIAL_COLUMN, ...TIME_COLUMNS]
    .map((pattern) => rest.filter(({ name }) => pattern.test(splitName(name).stem)))
    .map((columns, index) => (index === 0 ? columns : columns.slice(0, 1)))
    .filter((columns) => columns.length > 0);
  if (!from || !to || !timed) throw new Error(`The CSV does not hold move times. ${LAYOUTS}`);
  if (from.codes.length * timed.length > MOST_MOVES)
    throw new Error(`The CSV has more than ${MOST_MOVES} times, which is the limit.`);

  const [measure, simulated] = [MEASURE, "simulated"].map((role) => rest.find(({ name }) => roleOf(name) === role));
  const held = measure?.levels ?? [];
  const isMove = (name: string): boolean => /^(|moves?|pans?|(move|pan) times?|latency)$/i.test(name);
  if (held.length > 0 && !held.some(isMove)) {
    const test = held.includes(MEASURES.apart) ? "a straddle test" : "another test";
    throw new Error(
      `The CSV does not hold move times. It is of ${test}, with the measures ${held.slice(0, 4).map(quote).join(", ")}. Use the trials.csv of a calibration.`,
    );
  }
  const others = held.filter((name) => !isMove(name) && name !== MEASURES.error);
  if (others.length > 0)
    notes.push(`Left out the rows of ${others.slice(0, 4).map(quote).join(", ")}, which are no move times.`);
  const rows = upTo(from.codes.length).filter((row) => !measure || isMove(levelAt(measure, row)));
  if (rows.length === 0) throw new Error("The CSV has a header, but no moves.");
  const [froms = [], tos = []] = [from, to].map((column) => {
    const places = numbersOf(sheet, column);
    const bad = places.findIndex((place) => !Number.isInteger(place));
    if (bad >= 0) throw new Error(`${sheet.placeOf(bad)}: ${quote(column.name)} must be a fret or a MIDI note number.`);
    return places;
  });
  const openNote = openNoteOf([...froms, ...tos], instrument);
  const times = timesOf(sheet, timed, notes);
  const moves = rows.flatMap((row) =>
    times.map((column) => {
      const ms = column[row] ?? NaN;
      if (Math.abs(ms) > LONGEST_MOVE_MS)
        throw new Error(
          `${sheet.placeOf(row)}: a move of ${Math.round(ms)} ms is past the limit of ${LONGEST_MOVE_MS}. Check its unit.`,
        );
      return { from: (froms[row] ?? 0) - openNote, to: (tos[row] ?? 0) - openNote, ms };
    }),
  );
  return { moves, simulated: simulated?.levels.some((level) => /^(true|yes|1|simulated)$/i.test(level)) ?? false };
}
