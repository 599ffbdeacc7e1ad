/** Numbers as people and spreadsheets write them. */

export const DECIMALS = ["auto", "point", "comma"] as const;
export type Decimal = (typeof DECIMALS)[number];

/** Milliseconds in each unit. */
export const UNITS = { ms: 1, s: 1000, us: 0.001, ns: 1e-6 };
export type Unit = keyof typeof UNITS;
export const UNIT_CHOICES = ["auto", "ms", "s", "us", "ns"] as const;

const MISSING = /^(|na|n\/a|#n\/a|<na>|nan|null|none|missing|missed|[-–—.?])$/i;
const SIMPLE = /^-?\d+(\.\d+)?$/;
const PLAIN = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const WRITTEN = /^([+-]?[.,]?\d[\d.,'’\s]*(?:e[+-]?\d+)?)\s*(ms|s|[uµμ]s)?$/i;
const GROUPED = { ".": /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/, ",": /^[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$/ };

/** Trimmed, and without what protects a cell from a spreadsheet's formulas. */
export function tidy(cell: string): string {
  const text = cell.trim();
  if (text.startsWith("'")) return /^'+[=+\-@\d]/.test(text) ? text.slice(1) : text;
  // A parser leaves the quotation marks on a cell that has a space before them.
  const opening = text.startsWith('="') ? 2 : cell.startsWith(' "') ? 1 : 0;
  return opening > 0 && text.length > opening && text.endsWith('"') ? text.slice(opening, -1) : text;
}

export const isMissing = (cell: string): boolean => MISSING.test(cell);

const withMinus = (cell: string): string => cell.replace(/^[−–]/, "-");

export const looksNumeric = (cell: string): boolean => cell.length < 64 && WRITTEN.test(withMinus(cell));

export const hasUnit = (cell: string): boolean => /s$/i.test(cell) && looksNumeric(cell);

export const unitIn = (text: string): Unit | undefined => {
  const unit = text.toLowerCase();
  if (/^(ms|msecs?|millis|milliseconds?)$/.test(unit)) return "ms";
  // "second" may follow "first".
  if (/^(s|secs?|seconds)$/.test(unit)) return "s";
  if (/^(ns|nsecs?|nanos|nanoseconds?)$/.test(unit)) return "ns";
  return /^([uµμ]s|[uµμ]secs?|micros|microseconds?)$/.test(unit) ? "us" : undefined;
};

/** Which mark is the decimal one, judged from a whole column. `hint` decides if only "1,234" and its like occur. */
export function decimalMark(cells: Iterable<string>, hint?: "." | ","): "." | "," {
  let doubtful: string | undefined;
  for (const cell of cells) {
    const digits = cell.length < 64 ? (WRITTEN.exec(withMinus(cell))?.[1]?.replace(/['’\s]/g, "") ?? "") : "";
    const [point, comma] = [digits.lastIndexOf("."), digits.lastIndexOf(",")];
    if (point >= 0 && comma >= 0) return point > comma ? "." : ",";
    if (point >= 0 && (hint !== "," || !GROUPED[","].test(digits))) return ".";
    if (comma >= 0 && !GROUPED["."].test(digits)) return ",";
    if (comma >= 0) doubtful ??= cell;
  }
  if (doubtful === undefined) return ".";
  if (hint) return hint;
  throw new Error(
    `"${doubtful}" could have a decimal comma or a thousands separator. Set the decimal mark in the node.`,
  );
}

/** NaN for a missing value, and undefined for what is no number. A unit in the cell overrides `scale`. */
export function readNumber(cell: string, mark: "." | ",", scale: number): number | undefined {
  if (mark === "." && cell.length < 64 && SIMPLE.test(cell)) return Number(cell) * scale;
  if (isMissing(cell)) return NaN;
  const [, written = "", unit] = (cell.length < 64 && WRITTEN.exec(withMinus(cell))) || [];
  let digits = written.trim().replace(/['’\s](?=\d{3}\b)/g, "");
  if (GROUPED[mark].test(digits)) digits = digits.replaceAll(mark === "." ? "," : ".", "");
  else if (mark === "," && digits.includes(".")) return undefined;
  if (mark === ",") digits = digits.replace(",", ".");
  const value = PLAIN.test(digits) ? Number(digits) * (unit ? UNITS[unitIn(unit) ?? "ms"] : scale) : NaN;
  return Number.isFinite(value) ? value : undefined;
}
