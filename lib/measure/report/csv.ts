/** The report's two tidy tables. latency-stats reads trials.csv back to the same results. */
import Papa from "papaparse";
import type { GroupSummary, Results } from "../stats/results";
import { TRIALS_COLUMNS } from "../table/columns";
import { BIN_WIDTH, factorNamed, levelAt, MEASURE, type Table, TRIAL } from "../table/table";

type Cell = string | number | boolean | null | undefined;

const ROWS_AT_ONCE = 10_000;

/**
 * A spreadsheet would run these as formulas, so they get an apostrophe. So does text that already has one, which would
 * lose it when read back. A plain number is left alone.
 */
const FORMULA = /^(?![+-]?\d+(\.\d*)?$)([=+\-@\t\r]|'+[=+\-@\d])/;

const rounded = (cell: Cell): Cell => (typeof cell === "number" ? Number(cell.toPrecision(12)) : cell);

export function csvLines(rows: Cell[][]): string {
  const cells = rows.map((row) => row.map((cell) => (Number.isNaN(cell) ? "" : cell)));
  // A spreadsheet that splits at semicolons or tabs would find a formula after one.
  const quotes = (cell: unknown): boolean => typeof cell === "string" && /[;\t]/.test(cell);
  return `${Papa.unparse(cells, { newline: "\n", escapeFormulae: FORMULA, quotes })}\n`;
}

/** A row for each value, a piece at a time and with every digit. A missed response has an empty latency. */
export function* trialsCsv(table: Table, { groupedBy }: Results): Generator<string> {
  const { values, event, timeMs, simulated } = table;
  // A move is too fine a thing to group by, but its time means nothing without its frets.
  const factors = [...new Set([...groupedBy, "from", "to", BIN_WIDTH, TRIAL])].flatMap(
    (name) => factorNamed(table, name) ?? [],
  );
  const measure = factorNamed(table, MEASURE);
  yield csvLines([[...factors.map(({ name }) => name), ...TRIALS_COLUMNS]]);
  for (let first = 0; first < values.length; first += ROWS_AT_ONCE) {
    const rows = Array.from(values.subarray(first, first + ROWS_AT_ONCE), (value, i) => {
      const row = first + i;
      const number = Number.isNaN(event[row]) ? row + 1 : event[row];
      return [
        ...factors.map((factor) => levelAt(factor, row)),
        number,
        timeMs[row],
        (measure && levelAt(measure, row)) || "latency",
        value,
        simulated,
      ];
    });
    yield csvLines(rows);
  }
}

const PLAIN = [
  "measure",
  "n",
  "mean",
  "sd",
  "min",
  "max",
  "unit",
  "missed",
  "sem",
  "median",
  "p95",
  "p99",
  "blockSd",
  "t",
  "df",
  "p",
  "logBf10",
  "dip",
  "dipP",
] as const;

const DERIVED: Record<string, (group: GroupSummary) => Cell> = {
  ci95Low: ({ ci95 }) => ci95?.[0],
  ci95High: ({ ci95 }) => ci95?.[1],
  drift: ({ drift }) => drift?.total,
  spreadDip: ({ polling }) => polling?.dip,
  polled: ({ polling, pollPeriodMs }) => (pollPeriodMs ? true : polling?.multimodal),
  pass: ({ budget }) => budget?.pass,
};

const FIGURES: string[] = [...PLAIN, ...Object.keys(DERIVED), "simulated"];

/** A row for each condition and measure. */
export function summaryCsv({ groupedBy, groups, simulated }: Results): string {
  return csvLines([
    [...groupedBy.map((name) => (FIGURES.includes(name) ? `${name} (factor)` : name)), ...FIGURES],
    ...groups.map((group) => [
      ...groupedBy.map((name) => group.factors[name]),
      ...PLAIN.map((key) => rounded(group[key])),
      ...Object.values(DERIVED).map((cell) => rounded(cell(group))),
      simulated,
    ]),
  ]);
}
