/** Refuses text that is not one table, before a part of it can pass for one. */
import Papa from "papaparse";
import { quote } from "../../base/words";
import { isMissing, looksNumeric, tidy } from "./cells";
import { roleOf } from "./columns";
import { unquoted } from "./csv-bare";
import { cellsOf, filled, type Layout, NO_DELIMITER } from "./csv-layout";

const JUDGED_RECORDS = 260;
const LEAST_TABLE_ROWS = 3;

function openingRecords(text: string, delimiter: string): string[][] {
  const { data } = Papa.parse<string[]>(text.slice(0, 200_000), { delimiter, newline: "\n", preview: JUDGED_RECORDS });
  return data.map((cells) =>
    delimiter === NO_DELIMITER ? [tidy(unquoted(cells[0] ?? ""))] : cellsOf(cells, delimiter),
  );
}

const numbersIn = (cells: string[]): number => cells.filter(looksNumeric).length;

export function checkShape(text: string, layout: Layout | undefined, notes: string[]): void {
  const { delimiter = NO_DELIMITER, names = [], firstRecord = 0 } = layout ?? {};
  const records = openingRecords(text, delimiter);
  const rows = records.slice(firstRecord).filter((cells) => filled(cells) > 0 && !/^(#|```)/.test(cells[0] ?? ""));
  const valueColumn = names.findIndex((name) => roleOf(name) === "value");
  // Any sentence splits at its spaces, so more is asked of such rows.
  const isRow = (cells: string[]): boolean =>
    delimiter === " "
      ? cells.length === names.length && (valueColumn >= 0 || 4 * numbersIn(cells) >= cells.length)
      : cells.some((cell) => looksNumeric(cell) || isMissing(cell));
  const others = rows.filter((cells) => !isRow(cells));
  const isNamed = valueColumn >= 0 && delimiter !== " ";
  const isSentence = delimiter === " " && names.length > 2 && (rows.length === 0 || numbersIn(names) > 0);
  if (isSentence || (2 * others.length > rows.length && !isNamed)) {
    throw new Error(
      `This text is not a table: most of its lines, such as ${quote((others[0] ?? names).join(delimiter))}, are not rows of numbers under a header.`,
    );
  }

  const above = records.slice(0, firstRecord).filter((cells) => numbersIn(cells) > 0);
  const hasTableAbove = above.filter((cells) => numbersIn(cells) > 1).length >= LEAST_TABLE_ROWS;
  const next = valueColumn + 1;
  const spilt = names[next] === "" ? rows.filter((cells) => looksNumeric(cells[next] ?? "")).length : 0;
  if (valueColumn >= 0 && 2 * spilt > rows.length) {
    const spill = `the numbers under ${quote(names[valueColumn])} run on into columns that have no name`;
    throw new Error(
      hasTableAbove
        ? `This file holds two tables, and in the second, ${spill}. Save one table, with a name and a unit over each column.`
        : `In this table, ${spill}. Name each column, and list those that hold latencies in the node.`,
    );
  }
  if (hasTableAbove) notes.push(`There is another table above the header in line ${firstRecord}. It was left out.`);
}
