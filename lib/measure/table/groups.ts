/** Splits a table into its conditions. */
import { quote } from "../../base/words";
import { looksNumeric } from "./cells";
import { isSameName, roleOf } from "./columns";
import { BIN_WIDTH, type Factor, factorNamed, levelAt, MEASURE, type Table, TRIAL } from "./table";

export const MOST_GROUPS = 2000;

export interface Group {
  measure: string;
  /** One level for each factor that the table is grouped by. */
  levels: string[];
  rows: Uint32Array;
}

const collator = new Intl.Collator("en", { numeric: true });

/** Numbers by size, and "2ms" before "10ms". */
export const compareLevels = (a: string, b: string): number =>
  Number(a) - Number(b) || collator.compare(a, b) || (a < b ? -1 : Number(a > b));

/** An ID, a remark or a second measurement is no condition. */
function isCondition({ name, levels, codes, isCondition: known }: Factor): boolean {
  if (name === TRIAL) return false;
  if (known !== undefined) return known;
  if (roleOf(name) !== "factor" || levels.length > 300) return false;
  if (levels.length > 12 && levels.some((level) => looksNumeric(level) && /[.,]/.test(level))) return false;
  return levels.length <= 4 || levels.length <= codes.length / 2;
}

/** Blanks each column that has too many levels to group by. Handing them to Node-RED's thread would stall it. */
export function withoutIdentifiers(table: Table): Table {
  const factors = table.factors.map((factor) =>
    factor.levels.length > MOST_GROUPS && factor.name !== TRIAL
      ? { name: factor.name, levels: [""], codes: new Uint32Array(factor.codes.length), isCondition: false }
      : factor,
  );
  return { ...table, factors };
}

/** With no names, every column that looks like a condition. "none" pools everything but the measures. */
export function chooseFactors(table: Table, names: string[], notes: string[]): Factor[] {
  const others = table.factors.filter(({ name }) => name !== MEASURE && name !== BIN_WIDTH);
  if (names.length === 0) {
    const passed = others.filter((factor) => roleOf(factor.name) === "factor" && !isCondition(factor));
    if (passed.length > 0)
      notes.push(
        `Not grouped by ${passed.map(({ name }) => quote(name)).join(", ")}: too many different values for a condition.`,
      );
    return others.filter(isCondition);
  }
  const chosen = names
    .filter((name) => !["none", MEASURE].includes(name.toLowerCase()))
    .map((name) => {
      const factor =
        others.find((one) => one.name === name) ??
        others.find((one) => isSameName(one.name, name) || (one.name === TRIAL && roleOf(name) === TRIAL));
      if (factor?.isCondition === false)
        throw new Error(`Cannot group by ${quote(name)}: it has more than ${MOST_GROUPS} different values.`);
      if (factor) return factor;
      const known =
        others.length > 0
          ? `The factors are ${others.map((one) => quote(one.name)).join(", ")}.`
          : "The data has no factors.";
      throw new Error(`Cannot group by ${quote(name)}. ${known}`);
    });
  return [...new Set(chosen)];
}

/** In the order of their levels, and within a condition in the order in which the measures first came. */
export function groupsOf(table: Table, factors: Factor[]): Group[] {
  const measure = factorNamed(table, MEASURE);
  const ids = new Uint32Array(table.values.length);
  let count = 1;
  for (const { levels, codes } of measure ? [measure, ...factors] : factors) {
    const seen = new Map<number, number>();
    for (let row = 0; row < ids.length; row++) {
      const key = (ids[row] ?? 0) * levels.length + (codes[row] ?? 0);
      let id = seen.get(key);
      if (id === undefined) seen.set(key, (id = seen.size));
      ids[row] = id;
    }
    count = seen.size;
    if (count > MOST_GROUPS)
      throw new Error(`There are more than ${MOST_GROUPS} groups, which is the limit. Group by fewer factors.`);
  }
  const members = Array.from({ length: count }, (): number[] => []);
  ids.forEach((id, row) => members[id]?.push(row));
  const groups = members.map((rows) => {
    const [first = 0] = rows;
    return {
      measure: (measure && levelAt(measure, first)) || "latency",
      levels: factors.map((factor) => levelAt(factor, first)),
      rows: new Uint32Array(rows),
    };
  });
  const measures = [...new Set(groups.map((group) => group.measure))];
  return groups.sort(
    (a, b) =>
      a.levels.reduce((order, level, i) => order || compareLevels(level, b.levels[i] ?? ""), 0) ||
      measures.indexOf(a.measure) - measures.indexOf(b.measure),
  );
}
