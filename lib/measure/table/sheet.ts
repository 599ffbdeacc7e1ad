/** Turns named columns of text, from CSV or from rows, into a table. */
import { unitOf } from "../pairing/measures";
import type { Doubt } from "../verdict";
import { quote } from "../../base/words";
import {
  type Decimal,
  decimalMark,
  hasUnit,
  isMissing,
  looksNumeric,
  readNumber,
  type Unit,
  unitIn,
  UNITS,
} from "./cells";
import { isSameName, isTrialsHeader, roleOf, splitName, TRIALS_COLUMNS } from "./columns";
import { MOST_GROUPS } from "./groups";
import { checkNoHistogram } from "./other-files";
import { checkSize, type Factor, joined, levelAt, MEASURE, type Table, tableOf, TRIAL, withFactors } from "./table";
import { TAKEN_AS_MS, unitDoubt } from "./unit-doubt";

export const MOST_COLUMNS = 200;

export interface Reading {
  /** The columns that hold latencies. If there are none, one is looked for. */
  valueColumns: string[];
  decimal: Decimal;
  /** Of values that name none. Left out, it is ms. */
  unit?: Unit;
  /** Is told if the values name no unit, none was given, and their sizes leave doubt. */
  onDoubt?: (doubt: Doubt) => void;
  /** Whether to note that they were taken as ms where there is no doubt. */
  notesUnit?: boolean;
}

export interface Sheet {
  /** A text that recurs is held, and read as a number, only once. */
  columns: (Factor & { unit?: Unit; mark?: "." })[];
  /** Where a row is in the user's data, such as "Line 7". */
  placeOf: (row: number) => string;
  /** What stands above the header. */
  title?: string;
  /** What the delimiter suggests. */
  likelyMark?: "." | ",";
}

const MARKS = { auto: undefined, point: ".", comma: "," } as const;

type Column = Sheet["columns"][number];

/** By most of its cells, so that one typing mistake does not hand the part to another column. */
function isNumeric({ levels, codes }: Column): boolean {
  const votes = levels.map((level) => (looksNumeric(level) ? 1 : isMissing(level) ? 0 : -1));
  return votes.includes(1) && codes.reduce((lead, code) => lead + (votes[code] ?? 0), 0) >= 0;
}

function valueColumns(columns: Column[], { valueColumns: wanted, unit: given }: Reading, notes: string[]): Column[] {
  if (columns.length === 0) throw new Error('The rows are empty. Each needs a value, as in { "latency": 1.5 }.');
  const listed = columns
    .slice(0, 12)
    .map(({ name }) => quote(name))
    .join(", ");
  const named = wanted.map((name) => {
    const column = columns.find((one) => one.name === name) ?? columns.find((one) => isSameName(one.name, name));
    if (column) return column;
    throw new Error(`There is no column ${quote(name)}. The columns are ${listed}.`);
  });
  if (named.length > 0) return named;
  const guesses: ((column: Column) => boolean)[] = [
    ({ name }) => splitName(name).stem === "latency",
    ({ name }) => roleOf(name) === "value",
    (column) => /latenc|delay/i.test(column.name) && isNumeric(column),
    (column) => roleOf(column.name) === "factor" && isNumeric(column),
    () => true,
  ];
  const [found, ...others] = guesses.reduce((so: Column[], guess) => (so.length > 0 ? so : columns.filter(guess)), []);
  if (found && others.length === 0) {
    const unit =
      found.unit ?? splitName(found.name).unit ?? (unitOf(found.name) === "ms" ? (given ?? "ms") : "samples");
    if (roleOf(found.name) !== "value")
      notes.push(
        `No column is called "latency", so the values are those under ${quote(found.name)}, taken as ${unit}.`,
      );
    return [found];
  }
  throw new Error(
    `It is not clear which column holds the latencies: ${listed}. Name it in the node, or call it "latency".`,
  );
}

function numbersIn(column: Column, { placeOf, likelyMark }: Sheet, decimal: Decimal, isStrict: boolean): Float64Array {
  const { name, levels, codes, unit = splitName(name).unit ?? "ms" } = column;
  const mark = column.mark ?? MARKS[decimal] ?? decimalMark(levels, likelyMark ?? (isStrict ? undefined : "."));
  const numbers = levels.map((level, code) => {
    const number = readNumber(level, mark, UNITS[unit]);
    if (number !== undefined || !isStrict) return number ?? NaN;
    throw new Error(`${placeOf(codes.indexOf(code))}: ${quote(level)} under ${quote(name)} is not a number.`);
  });
  return new Float64Array(codes.length).map((_, row) => numbers[codes[row] ?? 0] ?? NaN);
}

/** Each row's ms in a unit, if a column called "unit" gives them. A cell with a unit of its own needs no other. */
function scalesIn(columns: Column[], measured: Column): Float64Array | undefined {
  const column = columns.find(({ name }) => /^units?$/i.test(name));
  const units = column?.levels.map(unitIn);
  if (!column || !units?.some(Boolean)) return undefined;
  return Float64Array.from(column.codes, (code, row) => {
    const [unit, cell] = [units[code], levelAt(measured, row)];
    if (isMissing(cell) || hasUnit(cell)) return 1;
    if (unit) return UNITS[unit];
    throw new Error(`${quote(column.levels[code])} under ${quote(column.name)} is not one of ms, s, us and ns.`);
  });
}

function unusedName(name: string, factors: Factor[]): string {
  let unused = name;
  for (let count = 2; factors.some((factor) => factor.name === unused); count++) unused = `${name} ${count}`;
  return unused;
}

export function readSheet(sheet: Sheet, reading: Reading, notes: string[] = []): Table {
  const isOurs = isTrialsHeader(sheet.columns.map(({ name }) => name));
  const used: Reading = isOurs ? { valueColumns: [], decimal: "point" } : reading;
  const { decimal, unit, onDoubt } = used;
  const conditions = isOurs ? sheet.columns.slice(0, -TRIALS_COLUMNS.length) : [];
  const columns = sheet.columns.slice(conditions.length);
  const measured = valueColumns(columns, used, notes);
  checkSize(measured.length * (measured[0]?.codes.length ?? 0));
  const rest: Partial<Table> = {};
  const factors = conditions.map(({ name, levels, codes }): Factor => ({ name, levels, codes, isCondition: true }));
  for (const column of columns.filter((one) => !measured.includes(one))) {
    const { name, levels, codes } = column;
    const role = roleOf(name);
    // A time with no unit could be in anything.
    if (role === "time" && splitName(name).unit) rest.timeMs = numbersIn(column, sheet, decimal, false);
    else if (role === "event") rest.event = numbersIn(column, sheet, decimal, false);
    else if (role === "simulated") rest.simulated = levels.some((level) => /^(true|yes|1|simulated)$/i.test(level));
    else if ((role === MEASURE || role === TRIAL) && !factors.some((other) => other.name === role))
      factors.push({ name: role, levels, codes });
    else if (name !== "") factors.push({ name: unusedName(name, factors), levels, codes });
  }
  const tables = measured.map((column) => {
    const named = column.unit ?? splitName(column.name).unit;
    const scales = named || unitOf(column.name) !== "ms" ? undefined : scalesIn(columns, column);
    const isBare = !named && !scales && unitOf(column.name) === "ms";
    const values = numbersIn(isBare ? { ...column, unit } : column, sheet, decimal, true);
    scales?.forEach((scale, row) => (values[row] = scale * (values[row] ?? NaN)));
    const isUnsure = onDoubt && isBare && !unit && !column.levels.slice(0, 100).some(hasUnit);
    const doubt = isUnsure && unitDoubt(values, column.name, sheet.title);
    if (doubt) onDoubt(doubt);
    else if (isUnsure && used.notesUnit && roleOf(column.name) === "value") notes.push(TAKEN_AS_MS);
    if (onDoubt) checkNoHistogram(columns, values);
    if (named && unit && named !== unit)
      notes.push(`${quote(column.name)} names its own unit, ${named}, which was used.`);
    const table = tableOf(values, { ...rest, factors });
    return measured.length > 1 || unitOf(column.name) !== "ms" ? withFactors(table, { [MEASURE]: column.name }) : table;
  });
  return tables.length > 1 ? joined(tables) : (tables[0] ?? tableOf(new Float64Array()));
}

/** Collects a sheet's cells, a row at a time. */
export class ColumnBuilder {
  private readonly codeOf = new Map<string, number>();
  private readonly levels: string[] = [];
  private readonly codes: number[] = [];
  /** A column with more different texts is no factor, and looking each one up would take most of the time. */
  private readonly mostKnown: number;

  constructor(
    readonly name: string,
    blankRows = 0,
  ) {
    this.mostKnown = roleOf(name) === TRIAL ? Infinity : MOST_GROUPS + 1;
    for (let row = 0; row < blankRows; row++) this.add("");
  }

  add(cell: string): void {
    let code = this.codeOf.get(cell);
    if (code === undefined) {
      code = this.levels.push(cell) - 1;
      if (code < this.mostKnown) this.codeOf.set(cell, code);
    }
    this.codes.push(code);
  }

  has(cell: string): boolean {
    return this.codeOf.has(cell);
  }

  build(): Factor {
    return { name: this.name, levels: this.levels, codes: new Uint32Array(this.codes) };
  }
}
