/** What the report's tables share: how a figure is written, and a row for each group. */
import type { GroupSummary, Results } from "../stats/results";
import { figure } from "../../base/words";
import { headingOf } from "../table/plain-words";
import { type Part, table } from "./html";

export const NONE = "–";

export const shown = (value: number | null | undefined): string => (typeof value === "number" ? figure(value) : NONE);
export const statistic = (value: number | null | undefined): string =>
  value === null || value === undefined ? NONE : Math.abs(value) >= 1e6 ? value.toExponential(2) : value.toFixed(2);
export const chance = (p: number | null | undefined): string =>
  p === null || p === undefined ? NONE : p < 0.001 ? "< .001" : p.toFixed(3).replace(/^0/, "");

/** For an axis, such as "round trip (ms)". */
export const valueLabel = ({ measure, unit }: GroupSummary): string => headingOf(measure, unit);
export const meanLabel = (group?: GroupSummary): string => (group ? `mean ${valueLabel(group)}` : "");

export function byGroup(
  { groupedBy }: Results,
  groups: GroupSummary[],
  head: string[],
  cells: (group: GroupSummary) => Part[],
): Part {
  const rows = groups.map((group) => [...groupedBy.map((name) => group.factors[name]), group.measure, ...cells(group)]);
  return (
    rows.length > 0 &&
    table([...groupedBy.map((name) => headingOf(name)), "measure", ...head], rows, groupedBy.length + 1)
  );
}
