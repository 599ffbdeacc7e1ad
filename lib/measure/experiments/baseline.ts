import { mean } from "../../base/numbers";
import { groupsOf } from "../table/groups";
import { factorNamed, Levels, MEASURE, type Table, TRIAL } from "../table/table";

export interface Baseline {
  factor: string;
  level: string;
}

/**
 * Takes from each value the mean of the baseline level, in the same measure and with the other factors alike. The
 * baseline's own values stay as they are, under a measure of their own. Gives nothing if a condition has no baseline.
 */
export function lessBaseline(table: Table, { factor, level }: Baseline): Table | undefined {
  const factors = table.factors.filter(({ name }) => name !== MEASURE && name !== TRIAL);
  const place = factors.findIndex(({ name }) => name === factor);
  const groups = groupsOf(table, factors).map((group) => ({
    ...group,
    isBaseline: group.levels[place] === level,
    key: JSON.stringify([group.measure, group.levels.toSpliced(place, 1)]),
  }));
  const present = (rows: Uint32Array): number[] =>
    Array.from(rows, (row) => table.values[row] ?? NaN).filter((value) => !Number.isNaN(value));
  const means = new Map(
    groups.filter(({ isBaseline }) => isBaseline).map(({ key, rows }) => [key, mean(present(rows))]),
  );
  if (groups.some(({ key }) => Number.isNaN(means.get(key) ?? NaN))) return undefined;

  const [values, measures, codes] = [table.values.slice(), new Levels(), new Uint32Array(table.values.length)];
  for (const { measure, isBaseline, key, rows } of groups) {
    const code = measures.codeOf(isBaseline ? `${measure} baseline` : `added ${measure}`);
    for (const row of rows) {
      codes[row] = code;
      if (!isBaseline) values[row] = (values[row] ?? NaN) - (means.get(key) ?? NaN);
    }
  }
  const others = table.factors.filter((one) => one !== factorNamed(table, MEASURE));
  return { ...table, values, factors: [...others, { name: MEASURE, levels: measures.all, codes }] };
}
