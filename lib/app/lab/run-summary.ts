/** One run's plots and figures. The plots are the report's own. */
import { shown } from "../../measure/report/cells";
import { conditionsChart } from "../../measure/report/conditions";
import { histogramChart } from "../../measure/report/distributions";
import { type Markup, markup } from "../../measure/report/html";
import { plots } from "../../measure/report/plots";
import { pollingVerdict } from "../../measure/stats/polling-verdict";
import { labelOf } from "../../measure/stats/verdict";
import type { SavedRun } from "./runs";
import type { RunSummary } from "./state";

export const MOST_CHARTS = 64;

export const limitNote = (count: number): string =>
  count > MOST_CHARTS ? ` No more than ${MOST_CHARTS} are drawn.` : "";

export const marked = (title: string, simulated: boolean): string => (simulated ? `${title} (simulated)` : title);

export function section(title: string, lead: string, charts: (Markup | null)[]): RunSummary["sections"] {
  const drawn = charts.flatMap((chart) => chart?.source ?? []);
  return drawn.length > 0 ? [{ title, lead, charts: drawn }] : [];
}

export function runSummaryOf({ card, results, takes, warnings }: SavedRun): RunSummary {
  const { groups, groupedBy, options, simulated } = results;
  const means = [...new Set(groups.map(({ measure }) => measure))].map((measure) =>
    conditionsChart(
      marked(measure, simulated),
      groups.filter((group) => group.measure === measure),
      groupedBy,
    ),
  );
  const inMs = groups.filter(({ unit }) => unit === "ms");
  const histograms = inMs
    .slice(0, MOST_CHARTS)
    .map((group) => histogramChart(marked(labelOf(group), simulated), group, group.budget && options.budget?.limitMs));
  const rows = groups.map((group) => [
    labelOf(group),
    group.unit,
    String(group.n),
    String(group.missed),
    ...[group.mean, group.sd, group.min, group.max].map(shown),
  ]);
  return {
    runs: [card],
    warnings,
    polling: pollingVerdict(groups),
    findings: markup`${plots(takes, (title) => marked(title, simulated))}`.source,
    sections: [
      ...section("By condition", "Each mean, with its 95% interval.", means),
      ...section("Histograms", `How often each value occurred.${limitNote(inMs.length)}`, histograms),
    ],
    table: { head: ["Measure", "Unit", "Events", "Missed", "Mean", "SD", "Least", "Most"], rows },
  };
}
