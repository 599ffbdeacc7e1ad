/** Two runs, A and B, condition by condition and on the same axes. */
import { extent } from "../../base/numbers";
import { counted } from "../../base/words";
import { chart, padded, rowChart } from "../../measure/report/axes";
import { meanLabel, shown, valueLabel } from "../../measure/report/cells";
import { type Markup, markup } from "../../measure/report/html";
import { INVENTED } from "../../measure/report/warnings";
import type { GroupSummary } from "../../measure/stats/results";
import { labelOf } from "../../measure/stats/verdict";
import { levelsIn } from "../../measure/table/plain-words";
import type { SavedRun } from "./runs";
import { limitNote, marked, MOST_CHARTS, section } from "./run-summary";
import type { RunSummary } from "./state";

const SIDES = ["a", "b"];

interface Row {
  first: GroupSummary;
  sides: (GroupSummary | undefined)[];
}

function rowsOf(runs: SavedRun[]): Row[] {
  const rows = new Map<string, Row>();
  runs.forEach(({ results }, side) => {
    for (const group of results.groups) {
      const key = JSON.stringify([group.measure, group.unit, Object.entries(group.factors).sort()]);
      const row = rows.get(key) ?? { first: group, sides: [undefined, undefined] };
      row.sides[side] = group;
      rows.set(key, row);
    }
  });
  return [...rows.values()];
}

const spread = (group?: GroupSummary): number[] =>
  typeof group?.mean === "number" ? [-1, 0, 1].map((times) => (group.mean ?? 0) + times * (group.sd ?? 0)) : [];

function meansChart(title: string, rows: Row[]): Markup | null {
  const ends = rows.flatMap(({ sides }) => sides.flatMap(spread));
  if (ends.length === 0) return null;
  return rowChart(
    title,
    { ...padded(extent(ends)), label: meanLabel(rows[0]?.first) },
    rows.map(({ first }) => levelsIn(first.factors) || "all"),
    30,
    (x, y) =>
      rows.map(({ sides }, row) =>
        sides.map(spread).map(([low, mean = 0, high = 0], side) => {
          const at = y(0.16 - 0.32 * side - row);
          return (
            low !== undefined &&
            markup`<g class="side-${SIDES[side]}"><path d="M${x(low)} ${at}H${x(high)}"/><circle cx="${x(mean)}" cy="${at}" r="3.5"/></g>`
          );
        }),
      ),
  );
}

/** The runs' bins differ in width and their events in number, so each is scaled to its own tallest bar. */
function histogramsChart(title: string, { first, sides }: Row): Markup | null {
  const histograms = sides.flatMap((group) => group?.histogram ?? []);
  if (histograms.length < SIDES.length) return null;
  const ends = histograms.flatMap(({ from, width, counts }) => [from, from + width * counts.length]);
  const up = { from: 0, to: 105, label: "% of the tallest bar" };
  return chart(title, { ...padded(extent(ends)), label: valueLabel(first) }, up, (x, y) =>
    histograms.map(({ from, width, counts }, side) => {
      const most = Math.max(...counts);
      const steps = counts.map((count, bin) => `V${y((100 * count) / most)}H${x(from + (bin + 1) * width)}`);
      return markup`<path class="outline side-${SIDES[side]}" d="M${x(from)} ${y(0)}${steps}V${y(0)}"/>`;
    }),
  );
}

function difference([a, b]: Row["sides"]): string {
  if (typeof a?.mean !== "number" || typeof b?.mean !== "number") return shown(null);
  return `${b.mean > a.mean ? "+" : ""}${shown(b.mean - a.mean)}`;
}

export function comparisonOf(a: SavedRun, b: SavedRun): RunSummary {
  const rows = rowsOf([a, b]);
  const mark = (title: string): string =>
    a.card.simulated === b.card.simulated
      ? marked(title, a.card.simulated)
      : `${title} (${a.card.simulated ? "A" : "B"} is simulated)`;
  const means = [...new Set(rows.map(({ first }) => first.measure))].map((measure) =>
    meansChart(mark(measure), rows.filter(({ first }) => first.measure === measure).slice(0, MOST_CHARTS)),
  );
  const shared = rows.filter(({ sides }) => sides.every(Boolean));
  const histograms = shared.slice(0, MOST_CHARTS).map((row) => histogramsChart(mark(labelOf(row.first)), row));
  return {
    runs: [a.card, b.card],
    warnings: [
      ...(shared.length > 0 ? [] : ["These runs have no condition in common, so no differences are given."]),
      ...[a, b].flatMap(({ card, warnings }, side) => {
        const others = warnings.filter((text) => text !== INVENTED).length;
        return [
          ...(card.simulated ? [INVENTED] : []),
          ...(others > 0 ? [`It has ${counted(others, "warning")} of its own. Open it alone to see them.`] : []),
        ].map((text) => `${"AB".charAt(side)}: ${text}`);
      }),
    ],
    sections: [
      ...section("By condition", `Each mean, with one SD on either side.${limitNote(rows.length)}`, means),
      ...section("Histograms", `The conditions that both runs have.${limitNote(shared.length)}`, histograms),
    ],
    table: {
      head: ["Measure", "Unit", "Mean A", "Mean B", "B − A", "SD A", "SD B"],
      rows: rows.map(({ first, sides }) => [
        labelOf(first),
        first.unit,
        ...sides.map((group) => shown(group?.mean)),
        difference(sides),
        ...sides.map((group) => shown(group?.sd)),
      ]),
    },
  };
}
