/** A group's figures without the values that lie far from the rest. The verdict is still on them all. */
import { extent } from "../../base/numbers";
import { outliersIn } from "../outliers";
import type { Table } from "../table/table";
import { momentsOf } from "./describe";
import type { GroupSeries } from "./series";

const MOST_LISTED = 100;

export interface Outliers {
  count: number;
  /** Of the first hundred: each one's number, value, and time in its recording if it has one. */
  events: number[];
  values: number[];
  timesMs: (number | null)[];
  without: { n: number; mean: number; sd: number; min: number; max: number };
}

export function outliersOf({ group, values }: GroupSeries, table: Table): Outliers | undefined {
  const far = new Set(outliersIn(values));
  if (far.size === 0) return undefined;
  const rest = values.filter((_, place) => !far.has(place));
  const [{ n, mean, sd }, [min, max]] = [momentsOf(rest), extent(rest)];
  const present = group.rows.filter((row) => !Number.isNaN(table.values[row]));
  const rows = [...far].slice(0, MOST_LISTED).map((place) => present[place] ?? 0);
  const known = (column: Float64Array, row: number): number | null =>
    Number.isNaN(column[row]) ? null : (column[row] ?? null);
  return {
    count: far.size,
    events: rows.map((row) => known(table.event, row) ?? row + 1),
    values: rows.map((row) => table.values[row] ?? NaN),
    timesMs: rows.map((row) => known(table.timeMs, row)),
    without: { n, mean, sd, min, max },
  };
}
