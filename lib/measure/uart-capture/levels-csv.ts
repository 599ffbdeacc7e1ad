/** Reads CSV with a time and levels on each line, as Saleae's Logic 1 and 2 and oscilloscopes export it. */
import { upTo } from "../../base/numbers";
import { quote } from "../../base/words";
import { decimalMark, readNumber, UNITS } from "../table/cells";
import { splitName } from "../table/columns";
import { readCsv } from "../table/csv";
import type { Sheet } from "../table/sheet";
import { chosen, edgesOfLevels, type Line, needRate, type Wanted } from "./line";

type Column = Sheet["columns"][number];

const ISO_TIME = /(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d:\d\d)(\.\d{1,15})?(Z|[+-]\d\d:?\d\d)?/g;
/** Logic 1 can put all channels into one number, with a bit for each. */
const PACKED = /^data ?\[(hex|bin|dec)\w*\]$/i;
const RADIXES = new Map([
  ["hex", 16],
  ["bin", 2],
]);
const DECODED = /^((parity|framing) error|start_time)$/i;

/** A date holds too few digits for a bit's length, so the fractions are kept apart from it. */
function withSeconds(text: string): string {
  let firstMs: number | undefined;
  return text.replace(ISO_TIME, (whole, day: string, time: string, fraction?: string, zone?: string) => {
    const ms = Date.parse(`${day}T${time}${zone ?? "Z"}`);
    if (Number.isNaN(ms)) return whole;
    return ((ms - (firstMs ??= ms)) / 1000 + Number(fraction ?? 0)).toFixed(9);
  });
}

function numbersOf({ levels, codes, name }: Column, { placeOf, likelyMark }: Sheet, scale: number): Float64Array {
  const mark = decimalMark(levels, likelyMark ?? ".");
  const numbers = levels.map((level, code) => {
    // Logic 2 writes X where it has no data. In Logic 1, a channel with few changes ends before the others.
    if (level === "X" || level === "") return NaN;
    const number = readNumber(level, mark, scale) ?? NaN;
    if (Number.isNaN(number))
      throw new Error(`${placeOf(codes.indexOf(code))}: ${quote(level)} under ${quote(name)} is not a number.`);
    return number;
  });
  return new Float64Array(codes.length).map((_, row) => numbers[codes[row] ?? 0] ?? NaN);
}

function bitsOf(column: Column): Column[] {
  const radix = RADIXES.get(PACKED.exec(column.name)?.[1]?.toLowerCase() ?? "") ?? 10;
  const words = column.levels.map((level) => parseInt(level.replace(radix === 2 ? /^0b| /g : / /g, ""), radix));
  return upTo(16).map((bit) => ({
    ...column,
    name: `Channel ${bit}`,
    levels: words.map((word, code) => (Number.isNaN(word) ? (column.levels[code] ?? "") : String((word >> bit) & 1))),
  }));
}

/** A time is in seconds unless its heading says otherwise. */
export function readLevelsCsv(text: string, wanted: Wanted): Line {
  const sheet = readCsv(withSeconds(text), ["time", "sample"], []);
  const named = (stem: string): Column[] => sheet.columns.filter(({ name }) => splitName(name).stem === stem);
  const clocks = named("time").length > 0 ? named("time") : named("sample");
  if (sheet.columns.some(({ name }) => DECODED.test(name)))
    throw new Error("This is an analyser's list of bytes, not the line's levels. Export the raw data instead.");
  // A list of channels with no header is read as one column, under the first name that was asked for.
  if (clocks.length === 0 || sheet.columns.length < 2)
    throw new Error(`A capture needs a column called "Time", and one for channel ${wanted.channel}.`);
  // Logic 1 can give each channel a time column of its own.
  const channels = sheet.columns.flatMap((column, place) => {
    if (clocks.includes(column) || column.name === "") return [];
    const clock = clocks.findLast((one) => sheet.columns.indexOf(one) < place) ?? clocks[0] ?? column;
    return (PACKED.test(column.name) ? bitsOf(column) : [column]).map((line) => ({ line, clock }));
  });
  const names = channels.map(({ line }) => line.name);
  const { line, clock } = chosen(channels, names, wanted.channel);
  const { stem, unit = "s" } = splitName(clock.name);
  const tickMs = stem === "time" ? UNITS[clock.unit ?? unit] : 1000 / needRate(undefined, wanted);
  const [timesMs, levels] = [numbersOf(clock, sheet, tickMs), numbersOf(line, sheet, 1)];

  let latestMs = -Infinity;
  const warnings: string[] = [];
  timesMs.forEach((atMs, row) => {
    const isKnown = !Number.isNaN(levels[row]);
    if (isKnown && Number.isNaN(atMs)) throw new Error(`${sheet.placeOf(row)} has no time.`);
    if (atMs < latestMs) throw new Error(`${sheet.placeOf(row)}: the time goes backwards.`);
    if (!isKnown && atMs > latestMs && latestMs > -Infinity && row < levels.length - 1 && warnings.length === 0)
      warnings.push(`${sheet.placeOf(row)}: the capture has a gap, so bytes there may be lost or wrong.`);
    if (isKnown) latestMs = atMs;
  });
  return { edges: edgesOfLevels(levels, (row) => timesMs[row] ?? 0), names, warnings };
}
