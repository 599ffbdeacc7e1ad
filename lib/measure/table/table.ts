/** Latencies with their conditions, held by column so that a million rows are cheap to hand between threads. */
import { isRecord } from "../../base/words";

export const MOST_ROWS = 5_000_000;
/** Over 30 years. It keeps every sum of squares finite, and catches the timestamp of an inject node. */
export const LARGEST_MS = 1e12;
export const CSV_LIMIT_BYTES = 200 * 2 ** 20;

/** Two factors have a meaning of their own. */
export const MEASURE = "measure";
export const TRIAL = "trial";
/** Marks the values that stand for a histogram's bin. It is no condition. */
export const BIN_WIDTH = "bin width (ms)";

export interface Factor {
  name: string;
  levels: string[];
  /** For each row, a place in `levels`. */
  codes: Uint32Array;
  /** Whether it is a condition, if that is known. Otherwise its name and its levels decide. */
  isCondition?: boolean;
}

/** A number that a row lacks is NaN. */
export interface Table {
  values: Float64Array;
  timeMs: Float64Array;
  event: Float64Array;
  factors: Factor[];
  simulated: boolean;
}

export function isTable(value: unknown): value is Table {
  return (
    isRecord(value) &&
    Array.isArray(value.factors) &&
    [value.values, value.timeMs, value.event].every((column) => ArrayBuffer.isView(column))
  );
}

export function checkSize(rows: number): void {
  if (rows > MOST_ROWS) throw new Error(`There are more than ${MOST_ROWS / 1e6} million values, which is the limit.`);
}

export function checkValues({ values }: Table): void {
  const at = values.findIndex((value) => Math.abs(value) > LARGEST_MS);
  if (at < 0) return;
  throw new Error(
    `Value ${at + 1} is ${values[at] ?? 0}, which is no latency: the limit is ±${LARGEST_MS.toExponential()} ms. Is it a timestamp?`,
  );
}

export function tableOf(values: Float64Array, rest: Partial<Table> = {}): Table {
  const none = (): Float64Array => new Float64Array(values.length).fill(NaN);
  return {
    values,
    timeMs: rest.timeMs ?? none(),
    event: rest.event ?? none(),
    factors: rest.factors ?? [],
    simulated: rest.simulated ?? false,
  };
}

/** Gives each new text the next code. */
export class Levels {
  private readonly codes = new Map<string, number>();

  get all(): string[] {
    return [...this.codes.keys()];
  }

  codeOf(level: string): number {
    let code = this.codes.get(level);
    if (code === undefined) this.codes.set(level, (code = this.codes.size));
    return code;
  }
}

export const factorNamed = ({ factors }: Table, name: string): Factor | undefined =>
  factors.find((factor) => factor.name === name);

export const levelAt = ({ levels, codes }: Factor, row: number): string => levels[codes[row] ?? 0] ?? "";

/** Gives every row these levels, for the factors that the table does not have itself. */
export function withFactors(table: Table, levels: Record<string, string>): Table {
  const added = Object.entries(levels)
    .filter(([name]) => !factorNamed(table, name))
    .map(([name, level]) => ({
      name,
      levels: [level],
      codes: new Uint32Array(table.values.length),
      isCondition: true,
    }));
  return { ...table, factors: [...added, ...table.factors] };
}

/** The last `keep` rows of the tables, one after another. A factor that a table lacks is blank in its rows. */
export function joined(tables: Table[], keep = Infinity): Table {
  const total = tables.reduce((rows, { values }) => rows + values.length, 0);
  const length = Math.min(total, keep);
  checkSize(length);
  let start = length - total;
  const parts = tables.map((table) => {
    const part = { table, from: Math.max(0, -start), at: Math.max(0, start) };
    start += table.values.length;
    return part;
  });
  const column = (key: "values" | "timeMs" | "event"): Float64Array => {
    const all = new Float64Array(length);
    for (const { table, from, at } of parts) all.set(table[key].subarray(from), at);
    return all;
  };
  const names = new Set(tables.flatMap(({ factors }) => factors.map(({ name }) => name)));
  const factors = [...names].map((name) => {
    const [levels, codes] = [new Levels(), new Uint32Array(length)];
    let isCondition: boolean | undefined;
    for (const { table, from, at } of parts) {
      const factor = factorNamed(table, name);
      if (isCondition !== false) isCondition = factor?.isCondition ?? isCondition;
      const recoded: number[] = [];
      for (let row = from; row < table.values.length; row++) {
        const code = factor?.codes[row] ?? 0;
        codes[at + row - from] = recoded[code] ??= levels.codeOf(
          factor?.levels[code] ?? (name === MEASURE ? "latency" : ""),
        );
      }
    }
    return { name, levels: levels.all, codes, ...(isCondition !== undefined && { isCondition }) };
  });
  return {
    values: column("values"),
    timeMs: column("timeMs"),
    event: column("event"),
    factors,
    simulated: tables.some(({ simulated }) => simulated),
  };
}
