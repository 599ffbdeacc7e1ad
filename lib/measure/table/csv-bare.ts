/** Numbers with no header: one to a line, or all on one. */
import { quote } from "../../base/words";
import { looksNumeric, readNumber, tidy } from "./cells";
import { roleOf } from "./columns";
import { checkSize } from "./table";

/** The cell on a line of a file that has one column. Some programs end each line with a delimiter. */
export function unquoted(line: string): string {
  const cell = line.trim().replace(/[,;]$/, "");
  return cell.length > 1 && cell.startsWith('"') && cell.endsWith('"') ? cell.slice(1, -1) : cell;
}

/** Commas separate the numbers of a row only if nothing else does, and a lone one is a decimal comma. */
function separatorOf(opening: string): RegExp {
  if (/[;\t]/.test(opening)) return /[;\t]/g;
  if (opening.includes(", ")) return opening.includes(".") ? /,/g : /, /g;
  if (/\d +[-+\d]/.test(opening)) return / +/g;
  return opening.includes(".") || opening.split(",").length > 2 ? /,/g : /\n/g;
}

/** Throws as soon as there are too many, without splitting the rest. */
function splitRow(row: string, separator: RegExp): string[] {
  let count = 0;
  while (separator.test(row)) checkSize(++count);
  return row.split(separator);
}

/** Turns a single line of numbers, perhaps after a name such as "latency", into a column. Gives nothing for other text. */
export function rowAsColumn(text: string): string | undefined {
  const row = text.trim().replace(/^\[|\]$/g, "");
  if (row.includes("\n") || !/\d/.test(row)) return undefined;
  const [label = "", name = ""] = /^"?([a-z][^,;:\t"]{0,60})"?[,;:\t] */i.exec(row) ?? [];
  const isNamed = roleOf(name) === "value";
  const numbers = isNamed ? row.slice(label.length) : row;
  const cells = splitRow(numbers, separatorOf(numbers.slice(0, 1000)));
  if (!cells.slice(0, 100).some((cell) => looksNumeric(unquoted(cell)))) return undefined;
  return `${isNamed ? `${name}\n` : ""}${cells.join("\n")}`;
}

/** Refuses a table that lacks its header, and says what was assumed of a single column. */
export function checkBare(text: string, notes: string[]): void {
  const lines = text
    .slice(0, 10_000)
    .split("\n")
    .map((line) => tidy(unquoted(line)))
    .filter(Boolean);
  const [first = "", second = ""] = lines;
  // "100 200" would pass for a number with a space between its thousands.
  const isWide = (line: string): boolean =>
    /\d\s+\d/.test(line) ||
    (/[,;\t|]./.test(line) && readNumber(line, ".", 1) === undefined && readNumber(line, ",", 1) === undefined);
  if (isWide(first) && isWide(second)) {
    throw new Error(
      `This text is not a table as it stands: ${quote(first)} has several cells, but there is no header with numbers under it. Name the columns in the first line, and call one "latency".`,
    );
  }
  if (/^\d+,\d+$/.test(first))
    notes.push(`There is no header, so ${quote(first)} was read as one number, and not as two cells.`);
  if (first === "0" && second.includes("."))
    notes.push("The first line, 0, was read as a value. If it is the header that pandas writes, change it to latency.");
}
