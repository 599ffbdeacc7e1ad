/** Reads CSV as people save it: any delimiter, decimal commas, title rows, blank lines and a row of totals. */
import type { Progress } from "../../base/jobs/progress";
import { counted, quote } from "../../base/words";
import { isMissing, looksNumeric } from "./cells";
import { isTrialsHeader, roleOf } from "./columns";
import { checkBare, rowAsColumn } from "./csv-bare";
import { filled, findLayout, type Layout, NO_DELIMITER } from "./csv-layout";
import { checkLines, type CsvRecord, forEachRecord } from "./csv-records";
import { checkShape } from "./csv-shape";
import { ColumnBuilder, MOST_COLUMNS, type Sheet } from "./sheet";
import { checkSize, MEASURE } from "./table";

const TOTALS = /^((grand )?totals?|sum|mean|average|median|sd|std?\.?( ?dev\.?)?|min|max|count) ?:?$/i;
const SPREADSHEET_ERROR = /^#[A-Z/0]+[!?]?$/;
const MOST_FOOTERS = 20;

function cleaned(given: string): string {
  if (given.startsWith("PK\u0003\u0004")) {
    throw new Error(
      /logic-1|analog-1-/.test(given.slice(-5000))
        ? "This is a sigrok session, which holds a line's levels. Read it with uart-decode."
        : "This is a zip archive, such as an Excel or OpenDocument file. Save it as CSV.",
    );
  }
  if (given.slice(0, 1000).includes("\0"))
    throw new Error(
      "This is not text: it has zero bytes in it. latency-stats reads CSV; for a recording, use audio-capture.",
    );
  return given
    .replace(/^\uFEFF+/, "")
    .replace(/\r\r?\n?/g, "\n")
    .replaceAll("\u001a", "");
}

/** A comment, a Markdown fence, the header again, or a row with nothing in it but dashes. */
function isNoData(cells: string[], names: string[]): boolean {
  const [first = ""] = cells;
  if (first.startsWith("```") && filled(cells) === 1) return true;
  if (first.startsWith("#") && !SPREADSHEET_ERROR.test(first))
    if (cells.length === 1 || (/^#+ /.test(first) && !cells.some(looksNumeric))) return true;
  return cells.every((cell, column) => cell === names[column]) || (names.length > 1 && cells.every(isMissing));
}

/** A level may be called "total" or "max" too. It then occurs more than once, or beside other levels, or is a measure. */
function isFooter(cells: string[], builders: ColumnBuilder[], footers: CsvRecord[]): boolean {
  const column = cells.findIndex(Boolean);
  const [label = "", builder] = [cells[column], builders[column]];
  const isLike = TOTALS.test(label)
    ? cells.every((cell, at) => at === column || isMissing(cell) || looksNumeric(cell))
    : filled(cells) === 1 && label.length > 12 && label.includes(" ") && !/^[-+]?\d/.test(label);
  return (
    isLike &&
    footers.length < MOST_FOOTERS &&
    !footers.some((footer) => footer.cells[column] === label) &&
    !(builder && (builder.has(label) || roleOf(builder.name) === MEASURE))
  );
}

function layoutOf(text: string, wanted: string[]): Layout | undefined {
  const found = findLayout(text, wanted);
  if (found && found.names.length > MOST_COLUMNS)
    throw new Error(`There are more than ${MOST_COLUMNS} columns, which is the limit.`);
  return found;
}

export function readCsv(given: string, wanted: string[], notes: string[], progress?: Progress): Sheet {
  const clean = cleaned(given);
  const text = rowAsColumn(clean) ?? clean;
  checkLines(text);
  const layout = layoutOf(text, wanted);
  if (!layout) checkBare(clean, notes);
  checkShape(text, layout, notes);
  const { delimiter = NO_DELIMITER, names = [wanted[0] ?? "latency"], units = [], firstRecord = 0 } = layout ?? {};
  const mayHaveFooter = !isTrialsHeader(names);

  const builders = names.map((name) => new ColumnBuilder(name));
  const lines: number[] = [];
  const add = ({ cells, line }: CsvRecord): void => {
    if (cells.length > names.length && filled(cells.slice(names.length)) > 0) {
      const advice = delimiter === "," ? " A decimal comma needs semicolons between the cells." : "";
      throw new Error(`Line ${line} has ${cells.length} cells, but the header has ${names.length}.${advice}`);
    }
    builders.forEach((builder, column) => builder.add(cells[column] ?? ""));
    checkSize(lines.push(line));
  };

  // What looks like a total or a footnote is data after all if more data follows it.
  const footers: CsvRecord[] = [];
  const title: string[] = [];
  let [count, blanks, innerBlanks] = [0, 0, 0];
  const visit = (record: CsvRecord): void => {
    if (++count < firstRecord) title.push(...record.cells);
    if (count <= firstRecord) return;
    if (record.cells.length === 0 && lines.length > 0) blanks++;
    if (isNoData(record.cells, names)) return;
    if (mayHaveFooter && lines.length > 0 && isFooter(record.cells, builders, footers))
      return void footers.push(record);
    footers.splice(0).forEach(add);
    add(record);
    innerBlanks = blanks;
  };
  forEachRecord(text, delimiter, visit, progress);

  for (const { cells, line } of footers)
    notes.push(`Line ${line}, ${quote(cells.find(Boolean))}, was left out as a total or a footnote.`);
  // A spreadsheet saves the empty cell of a lone column as a blank line.
  if (names.length === 1 && innerBlanks > 0)
    notes.push(`Passed over ${counted(innerBlanks, "blank line")}. To count a missed response, write NA.`);
  return {
    columns: builders.map((builder, column) => ({ ...builder.build(), unit: units[column] })),
    title: title.join(" "),
    placeOf: (row) => (text === clean ? `Line ${lines[row] ?? 0}` : `Value ${row + 1}`),
    likelyMark: delimiter === ";" ? "," : undefined,
  };
}
