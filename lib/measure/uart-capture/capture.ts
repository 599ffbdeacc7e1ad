/** Reads a logic analyser's capture: CSV with a time and a level on each line, for each change or each sample. */
import type { Edge } from "../../midi/uart";
import { splitName } from "../table/columns";
import { readCsv } from "../table/csv";
import { decimalMark, readNumber, UNITS } from "../table/cells";
import type { Sheet } from "../table/sheet";
import { quote } from "../../base/words";
import { extent } from "../../base/numbers";
import { checkEdges } from "./edges";

function numbersOf(
  { levels, codes, name }: Sheet["columns"][number],
  { placeOf, likelyMark }: Sheet,
  scale: number,
): Float64Array {
  const mark = decimalMark(levels, likelyMark ?? ".");
  const numbers = levels.map((level, code) => {
    const number = readNumber(level, mark, scale) ?? NaN;
    if (Number.isNaN(number))
      throw new Error(`${placeOf(codes.indexOf(code))}: ${quote(level)} under ${quote(name)} is not a number.`);
    return number;
  });
  return new Float64Array(codes.length).map((_, row) => numbers[codes[row] ?? 0] ?? 0);
}

/** `channel` counts the columns besides the time, from 1. A time is in seconds unless its heading says otherwise. */
export function readCapture(text: string, channel: number): Edge[] {
  const sheet = readCsv(text, ["time"], []);
  const time = sheet.columns.find(({ name }) => splitName(name).stem === "time");
  const line = sheet.columns.filter((column) => column !== time && column.name !== "")[channel - 1];
  if (!time || !line) throw new Error(`A capture needs a column called "Time", and one for channel ${channel}.`);
  const [timesMs, levels] = [
    numbersOf(time, sheet, UNITS[time.unit ?? splitName(time.name).unit ?? "s"]),
    numbersOf(line, sheet, 1),
  ];
  const [low, top] = extent(levels);
  const edges: Edge[] = [];
  timesMs.forEach((atMs, row) => {
    if (atMs < (timesMs[row - 1] ?? -Infinity)) throw new Error(`${sheet.placeOf(row)}: the time goes backwards.`);
    // An oscilloscope gives volts.
    const high = low === top || (levels[row] ?? 0) > (low + top) / 2;
    if (high !== (edges.at(-1)?.high ?? true)) checkEdges(edges.push({ atMs, high }));
  });
  return edges;
}
