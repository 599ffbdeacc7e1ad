/** The tables at the head of a report. */
import type { GroupSummary, Results } from "../stats/results";
import { conditionOf, headingOf } from "../table/plain-words";
import { byGroup, NONE, shown } from "./cells";
import { markup, type Part, table } from "./html";
import { outlierTables } from "./outliers";

const hasExtraTables = ({ groups, groupedBy }: Results): boolean =>
  groupedBy.length > 0 && groups.some(({ unit }) => unit === "samples");

export function overview(results: Results, isRanked: boolean): Part {
  const hasBudget = results.options.budget !== undefined;
  const byMean = results.groups.toSorted((a, b) => (a.mean ?? Infinity) - (b.mean ?? Infinity));
  const rankOf = (group: GroupSummary): number =>
    byMean.filter(({ measure }) => measure === group.measure).indexOf(group) + 1;
  const head = [
    ...(isRanked ? ["rank"] : []),
    "n",
    "missed",
    "mean",
    "SD",
    "min",
    "max",
    "drift",
    ...(hasBudget ? ["within budget", ""] : []),
  ];
  const listed = (isRanked ? byMean : results.groups).filter(({ unit }) => unit === "ms" || !hasExtraTables(results));
  const figuresTable = byGroup(results, listed, head, (group) => {
    const { budget } = group;
    const word = budget?.pass ? "pass" : budget?.pass === false ? "fail" : "";
    const judged = [budget ? `${budget.within} of ${budget.of}` : NONE, markup`<b class="${word}">${word}</b>`];
    const figures = [group.mean, group.sd, group.min, group.max, group.drift?.total].map(shown);
    return [
      ...(isRanked ? [group.mean === null ? NONE : rankOf(group)] : []),
      group.n,
      group.missed,
      ...figures,
      ...(hasBudget ? judged : []),
    ];
  });
  return [figuresTable, outlierTables(results)];
}

/** Wright's table: the extra samples, with the first factor down the side and the others across. */
export function extraTables({ groups, groupedBy }: Results): Part {
  const [down, ...across] = groupedBy;
  const inSamples = groups.filter(({ unit }) => unit === "samples");
  if (down === undefined) return null;
  const columnOf = ({ factors }: GroupSummary): string =>
    across.map((name) => conditionOf(name, factors[name] ?? "")).join(", ") || "mean";
  return [...new Set(inSamples.map(({ measure }) => measure))].map((measure) => {
    const own = inSamples.filter((group) => group.measure === measure);
    const columns = [...new Set(own.map(columnOf))];
    const rows = [...new Set(own.map(({ factors }) => factors[down]))].map((level) => [
      level,
      ...columns.map(
        (column) =>
          own.find((group) => group.factors[down] === level && columnOf(group) === column)?.mean?.toFixed(2) ?? NONE,
      ),
    ]);
    return [markup`<h3>Beyond twice the buffer: ${measure}</h3>`, table([headingOf(down), ...columns], rows)];
  });
}
