/** The report of an analysis. */
import type { Results } from "../stats/results";
import { labelOf } from "../stats/verdict";
import type { Group } from "../table/groups";
import type { Table } from "../table/table";
import { conditionsChart } from "./conditions";
import { documentOf } from "./document";
import { histogramChart, timeChart } from "./distributions";
import type { Evidence } from "../evidence/evidence";
import { type Markup, markup, note, type Part } from "./html";
import { uartPlots } from "./uart-plots";
import { methodsOf } from "./methods";
import { extraTables, overview } from "./overview";
import { plots } from "./plots";
import { tables } from "./tables";
import { warningsOf } from "./warnings";
import { waveforms } from "./waveforms";

const [UNFOLDED, MOST_CHARTED, MOST_WARNINGS] = [6, 64, 12];

export interface Report {
  title: string;
  /** The user's own words, shown under the first table. */
  preface: string;
  /** Lists the conditions from the shortest to the longest. */
  ranked: boolean;
  /** As a reader should see it. */
  date: string;
  /** Of Tutti. */
  version: string;
  results: Results;
  table: Table;
  takes: Evidence[];
}

function warningList({ results, takes }: Report): Part {
  const all = warningsOf(results, takes);
  const items = (texts: string[]): Part => texts.map((text) => markup`<li>${text}</li>`);
  const more =
    all.length > MOST_WARNINGS &&
    markup`<li><details><summary>${all.length - MOST_WARNINGS} more</summary><ul>${items(all.slice(MOST_WARNINGS))}</ul></details></li>`;
  return all.length > 0 && markup`<ul class="warnings">${items(all.slice(0, MOST_WARNINGS))}${more}</ul>`;
}

function section(title: string, lead: string, charts: (Markup | null)[]): Part {
  const drawn = charts.filter(Boolean);
  const grid = (some: Part): Markup => markup`<div class="charts">${some}</div>`;
  const folded =
    drawn.length > UNFOLDED &&
    markup`<details><summary>${drawn.length - UNFOLDED} more</summary>${grid(drawn.slice(UNFOLDED))}</details>`;
  return drawn.length > 0 && [markup`<h2>${title}</h2>`, note(lead), grid(drawn.slice(0, UNFOLDED)), folded];
}

/** `members` are the table's groups, in the order of the results'. */
export function reportPage(report: Report, members: Group[]): string {
  const { title, preface, ranked, date, version, results, table, takes } = report;
  const { verdict, groups, groupedBy, options, simulated } = results;
  const mark = (text: string): string => (simulated ? `${text} (simulated)` : text);
  const charted = groups
    .map((group, index) => ({
      group,
      title: mark(labelOf(group)),
      rows: members[index]?.rows ?? new Uint32Array(),
      limitMs: group.budget && options.budget?.limitMs,
    }))
    // Extra samples are the same values on another scale.
    .filter(({ group }) => group.unit === "ms")
    .slice(0, MOST_CHARTED);
  const rest = charted.length === MOST_CHARTED ? ` No more than ${MOST_CHARTED} groups are drawn.` : "";
  const limit = options.budget ? " A dashed red line is the budget, where it falls in view." : "";
  const measures = [...new Set(groups.map(({ measure }) => measure))];
  const means = measures.map((measure) =>
    conditionsChart(
      mark(measure),
      groups.filter((group) => group.measure === measure),
      groupedBy,
    ),
  );

  const body = markup`<h1>${mark(title)}</h1>${note(`${date}. Figures are in ms, unless a measure says samples.`)}
<p class="verdict ${verdict.pass === null ? "" : verdict.pass ? "pass" : "fail"}">${verdict.text}</p>
${warningList(report)}${plots(takes, mark)}${overview(results, ranked)}${extraTables(results)}${preface && markup`<p class="preface">${preface}</p>`}${uartPlots(takes)}
${section(
  "Histograms",
  `How often each value occurred.${limit}${rest}`,
  charted.map((one) => histogramChart(one.title, one.group, one.limitMs)),
)}
${section("By condition", "Each mean, with its 95% interval.", means)}
${section(
  "Latency over time",
  `A dark line is the drift, and a red cross a missed response.${rest}`,
  charted.map((one) => timeChart(one.title, one.group, table, one.rows, one.limitMs)),
)}
${waveforms(takes)}${tables(results, takes)}
<h2>Methods</h2><p>${methodsOf(results, takes, version)}</p>
`;
  return documentOf(mark(title), body);
}
