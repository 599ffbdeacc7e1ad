import { BLOCK } from "../stats/describe";
import { pollingVerdict } from "../stats/polling-verdict";
import type { Results } from "../stats/results";
import type { TTest } from "../stats/t-tests";
import { labelOf } from "../stats/verdict";
import { headingOf } from "../table/plain-words";
import { counted, figure } from "../../base/words";
import { byGroup, chance, NONE, shown, statistic } from "./cells";
import type { Evidence } from "../evidence/evidence";
import { markup, note, type Part, table, words } from "./html";
import { modelTables } from "./model-tables";
import { takeLabel } from "./waveforms";

function odds(logBf10: number): string {
  const power = logBf10 / Math.LN10;
  return Math.abs(power) < 3
    ? Math.exp(logBf10).toPrecision(3)
    : `${(10 ** (power - Math.floor(power))).toFixed(1)}e${Math.floor(power)}`;
}

const TEST_HEAD = ["t", "df", "p", "BF₁₀", "Jeffreys' words"];

function testCells({ t, df, p, logBf10, evidence }: { [K in keyof TTest]?: TTest[K] | null }, reason?: string): Part[] {
  if (typeof logBf10 !== "number") return [NONE, NONE, NONE, NONE, words(reason)];
  return [statistic(t), Number(df?.toFixed(1)), chance(p), odds(logBf10), words(evidence)];
}

function countsTable(takes: Evidence[]): Part {
  const rows = takes.flatMap((take) =>
    Object.entries(take.counts).map(([track, { paired, missed, doubled, stray }]) => [
      takeLabel(take),
      track,
      paired,
      missed,
      doubled,
      stray,
    ]),
  );
  const drawn = table(["take", "track", "paired", "missed", "doubled", "stray"], rows, 2);
  return (
    rows.length > 0 && [
      markup`<h3>Pairing</h3>`,
      rows.length > 20
        ? markup`<details><summary>${counted(takes.filter(({ counts }) => Object.keys(counts).length > 0).length, "take")}</summary>${drawn}</details>`
        : drawn,
    ]
  );
}

export function tables(results: Results, takes: Evidence[]): Part {
  const { groups, comparisons, options } = results;
  const inMs = groups.filter(({ unit }) => unit === "ms");
  const polled = pollingVerdict(groups);
  const byTrial = inMs.filter((group) => group.byTrial);
  const reasons = new Set(
    groups.flatMap((group) =>
      group.binMs
        ? [`A histogram does not keep the order of its values, which drift and the SD per ${BLOCK} need.`]
        : [
            group.reasons.blockSd && `The SD per ${BLOCK} needs ${BLOCK} values.`,
            group.reasons.drift && `Drift needs 3 values that are not all alike.`,
          ],
    ),
  );
  return [
    markup`<h2>Tables</h2><h3>Descriptives</h3>`,
    byGroup(
      results,
      groups,
      [
        "median",
        "95th percentile",
        "99th percentile",
        "SE",
        "95% interval of the mean",
        `SD per ${BLOCK}`,
        "drift, first to last",
        "p of drift",
      ],
      (group) => [
        ...[group.median, group.p95, group.p99, group.sem].map(shown),
        group.ci95?.map(figure).join(" to ") ?? NONE,
        shown(group.blockSd),
        shown(group.drift?.total),
        chance(group.drift?.p),
      ],
    ),
    [...reasons].map((reason) => reason && note(reason)),
    markup`<h3>Against ${options.criterionMs} ms</h3>`,
    byGroup(results, inMs, TEST_HEAD, (group) => testCells(group, group.reasons.t)),
    byTrial.length > 0 && [
      markup`<h3>Against ${options.criterionMs} ms, on each trial's mean</h3>`,
      byGroup(results, byTrial, TEST_HEAD, (group) => testCells(group.byTrial ?? {})),
    ],
    (polled !== undefined || options.polling !== false) && markup`<h3>Polling</h3>`,
    polled && note(polled),
    options.polling !== false && [
      byGroup(
        results,
        inMs,
        ["raw dip", "spread over", "dip", "p", "verdict"],
        ({ dip, polling, pollPeriodMs, reasons: why }) => [
          dip?.toFixed(4) ?? NONE,
          polling?.resolution ? figure(polling.resolution) : NONE,
          polling?.dip.toFixed(4) ?? NONE,
          chance(polling?.dipP),
          words(pollPeriodMs && !polling?.multimodal ? "one hump, but it polls" : (polling?.verdict ?? why.polling)),
        ],
      ),
    ],
    comparisons.length > 0 &&
      markup`<details${comparisons.length <= 20 && " open"}><summary>Between groups: ${counted(comparisons.length, "comparison")}</summary>${table(
        ["measure", "comparison", "difference", "Holm's p", ...TEST_HEAD],
        comparisons.map((one) => [
          labelOf({ measure: one.measure, factors: one.at }),
          `${headingOf(one.factor)} ${one.a} − ${one.b}`,
          shown(one.difference),
          chance(one.pHolm),
          ...testCells(one, one.reason),
        ]),
        2,
      )}</details>`,
    results.models.map(modelTables),
    countsTable(takes),
  ];
}
