/** Finds the delimiter and the header in the first lines of a CSV file. */
import Papa from "papaparse";
import { isMissing, looksNumeric, tidy, type Unit, unitIn } from "./cells";
import { isSameName, isTrialsHeader, roleOf } from "./columns";

export interface Layout {
  delimiter: string;
  /** With no header, there is one column. */
  names: string[];
  units: (Unit | undefined)[];
  /** The first record after the title, the header and any row of units. */
  firstRecord: number;
}

/** Splits nothing, for a file of one column. */
export const NO_DELIMITER = "\u0001";

const OPENING_RECORDS = 60;

export const filled = (cells: string[]): number => cells.filter((cell) => cell !== "").length;

/** Spaces may line columns up, so a run of them is one delimiter. */
export const cellsOf = (record: string[], delimiter: string): string[] =>
  (delimiter === " " ? record.filter(Boolean) : record).map(tidy);

/** R's write.table numbers each row, and gives that column no name. With commas, only its quotes tell it from a decimal comma. */
function hasRowNames(names: string[], below: string[][], text: string, delimiter: string): boolean {
  return (
    below.length > 0 &&
    below.every((cells) => cells.length === names.length + 1 && /^\d+$/.test(cells[0] ?? "") && cells.at(-1) !== "") &&
    (delimiter !== "," || text.includes(`\n"${below[0]?.[0] ?? ""}",`))
  );
}

const unitOfCell = (cell: string): Unit | undefined => unitIn(cell.replace(/^[([]|[)\]]$/g, ""));
const isUnits = (cells: string[]): boolean =>
  cells.some(unitOfCell) && !cells.some(looksNumeric) && cells.every((cell) => cell.length < 14);

function layoutWith(text: string, delimiter: string, wanted: string[]): (Layout & { merit: number }) | undefined {
  const records = Papa.parse<string[]>(text, { delimiter, newline: "\n", preview: OPENING_RECORDS }).data.map((cells) =>
    cellsOf(cells, delimiter),
  );
  const nextAfter = (index: number): number => records.findIndex((cells, other) => other > index && filled(cells) > 0);
  const isWanted = (name: string): boolean =>
    wanted.length > 0 ? wanted.some((one) => isSameName(one, name)) : roleOf(name) === "value";

  const headers = records.flatMap((header, index) => {
    // Unlike any other header, that of trials.csv cannot be mistaken.
    if (isTrialsHeader(header)) return [{ delimiter, names: header, units: [], firstRecord: index + 1, merit: 1e6 }];
    if (header.every(isMissing) || (header.some(looksNumeric) && !header.some(isWanted))) return [];
    let next = nextAfter(index);
    const units = isUnits(records[next] ?? []) ? (records[next] ?? []).map(unitOfCell) : [];
    const firstRecord = units.length > 0 ? next + 1 : index + 1;
    if (units.length > 0) next = nextAfter(next);
    const below = records.slice(next, next + 5).filter((cells) => next >= 0 && filled(cells) > 0);
    const [first = []] = below;
    // A name of several words, over one column or among others.
    if (delimiter === " " && (first.length === 1 || header.some((name) => /[,;\t]./.test(name)))) return [];
    const names = hasRowNames(header, below, text, delimiter) ? ["", ...header] : header;
    const column = names.findIndex(isWanted);
    const isNamed = column >= 0 && (next < 0 || looksNumeric(first[column] ?? "x") || isMissing(first[column] ?? "x"));
    if (
      !isNamed &&
      !first.some(looksNumeric) &&
      (column < 0 || !below.some((cells) => looksNumeric(cells[column] ?? "")))
    )
      return [];
    const fits = below.every((cells) => filled(cells.slice(names.length)) === 0);
    const merit = (isNamed ? 2000 : column >= 0 ? 1500 : 0) + (fits ? 500 : 0) + filled(names);
    return [{ delimiter, names, units, firstRecord, merit }];
  });
  // Of equals, the first: a later one is the same header, repeated where two files were joined.
  const [best] = headers.sort((a, b) => b.merit - a.merit);
  const startsWithNumber = records.findIndex(
    (cells) => filled(cells) > 0 && cells.every((cell) => cell === "" || looksNumeric(cell)),
  );
  // Text among bare numbers is a bad value, and no header.
  return best &&
    best.merit < 1500 &&
    startsWithNumber >= 0 &&
    startsWithNumber < best.firstRecord &&
    filled(best.names) === 1
    ? undefined
    : best;
}

/** Gives nothing if there is no header. */
export function findLayout(text: string, wanted: string[]): Layout | undefined {
  const opening = text.slice(0, 200_000);
  // pandas writes this header for a series that has no name.
  if (opening.startsWith(",0\n")) return { delimiter: ",", names: ["", "latency"], units: [], firstRecord: 1 };
  const stated = /^"?sep=(.)"?\n/i.exec(opening)?.[1];
  const delimiters = stated ? [stated, NO_DELIMITER] : [NO_DELIMITER, "\t", ";", ",", "|", " "];
  return delimiters
    .flatMap((delimiter) => {
      const layout = layoutWith(opening, delimiter, wanted);
      // A space is the last resort, because names and titles have spaces in them.
      return layout ? [{ ...layout, merit: layout.merit - (delimiter === " " ? 400 : 0) }] : [];
    })
    .sort((a, b) => b.merit - a.merit)[0];
}
