/** Splits CSV text into records, in a time that grows no faster than its length. */
import Papa from "papaparse";
import type { Progress } from "../../base/jobs/progress";
import { tidy } from "./cells";
import { unquoted } from "./csv-bare";
import { cellsOf, NO_DELIMITER } from "./csv-layout";
import { checkSize } from "./table";

const LONGEST_LINE = 100_000;
/** For a title, a header and totals. */
const SPARE_LINES = 100;

export interface CsvRecord {
  /** None for a blank line. */
  cells: string[];
  line: number;
}

export function forEachLine(text: string, visit: (from: number, to: number, line: number) => void): void {
  for (let from = 0, line = 1; from < text.length; line++) {
    const found = text.indexOf("\n", from);
    const to = found < 0 ? text.length : found;
    visit(from, to, line);
    from = to + 1;
  }
}

/** Refuses what is too large before any of it is parsed. */
export function checkLines(text: string): void {
  forEachLine(text, (from, to, line) => {
    checkSize(line - SPARE_LINES);
    if (to - from > LONGEST_LINE)
      throw new Error(`Line ${line} is longer than ${LONGEST_LINE} characters, which is the limit.`);
  });
}

export function forEachRecord(
  text: string,
  delimiter: string,
  visit: (record: CsvRecord) => void,
  progress?: Progress,
): void {
  const tell = (line: number, at: number): void => (line % 4096 === 0 ? progress?.(at / text.length) : undefined);
  // After each quoted cell, Papa Parse would search the whole rest of the text for a delimiter.
  if (delimiter === NO_DELIMITER) {
    forEachLine(text, (from, to, line) => {
      const written = text.slice(from, to);
      visit({ cells: /[^\s,;]/.test(written) ? [tidy(unquoted(written))] : [], line });
      tell(line, to);
    });
    return;
  }
  let line = 1;
  Papa.parse<string[]>(text, {
    delimiter,
    newline: "\n",
    step({ data, errors, meta }) {
      if (errors.some(({ code }) => code === "MissingQuotes"))
        throw new Error(`Line ${line} opens a quotation mark that is never closed.`);
      const cells = cellsOf(data, delimiter);
      visit({ cells: cells.some(Boolean) ? cells : [], line });
      tell(line, meta.cursor);
      line += data.some((cell) => cell.includes("\n")) ? data.join().split("\n").length : 1;
    },
  });
}
