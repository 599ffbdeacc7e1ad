import type { Progress } from "../../base/jobs/progress";
import { extent } from "../../base/numbers";
import { figure } from "../../base/words";
import { EARLY_MS } from "../pairing/false-pairs";
import { unitOf } from "../pairing/measures";
import { chooseFactors, groupsOf } from "../table/groups";
import { noteOnCapitals } from "../table/names";
import { checkValues, factorNamed, type Table, TRIAL } from "../table/table";
import type { Doubt } from "../verdict";
import { compare, MOST_COMPARISONS } from "./comparisons";
import { fitModels } from "./models";
import { outliersOf } from "./outliers";
import type { GroupSummary, Options, Results } from "./results";
import { seriesOf } from "./series";
import { summarise } from "./summary";
import { describeOutliers, labelOf, verdictOf } from "./verdict";

const MOST_NAMED = 3;

/** What is known of the values from where they came. */
export interface Known {
  doubts: Doubt[];
  /** Negative values are no sign of a mistake, or their pairing has been checked. */
  mayBeEarly: boolean;
}

function doubtsOf(groups: GroupSummary[], { doubts, mayBeEarly }: Known): Doubt[] {
  const early = groups.find(({ measure, median }) => measure === "latency" && (median ?? 0) < EARLY_MS);
  if (mayBeEarly || !early || doubts.some(({ kind }) => kind === "order")) return doubts;
  const text = `The latencies are negative, typically ${figure(early.median ?? 0)} ms, so each response comes before its stimulus. Are the two swapped? Check the wiring. If they can really be early, choose the budget for playing together, or your own.`;
  return [...doubts, { kind: "order", text }];
}

function notesOnOutliers(groups: GroupSummary[]): string[] {
  const flagged = groups.flatMap((group) =>
    group.outliers ? [`${groups.length > 1 ? `In ${labelOf(group)}, ` : ""}${describeOutliers(group.outliers)}`] : [],
  );
  return flagged.length > MOST_NAMED ? [`${flagged.length} groups have values that lie far from the rest.`] : flagged;
}

export async function analyse(
  table: Table,
  options: Options,
  progress?: Progress,
  known: Known = { doubts: [], mayBeEarly: true },
): Promise<Results> {
  checkValues(table);
  const notes: string[] = [];
  const factors = chooseFactors(table, options.groupBy, notes);
  const groupedBy = factors.map(({ name }) => name);
  const series = groupsOf(table, factors).map((group) => seriesOf(table, group));

  const groups = series.map((one, index): GroupSummary => {
    progress?.((0.7 * index) / series.length);
    const { measure, levels } = one.group;
    const unit = unitOf(measure);
    const binMs = one.binWidths && extent(one.binWidths.filter(Boolean))[0];
    const criteria =
      unit === "ms" ? { ...options, resolutionMs: options.resolutionMs ?? binMs } : { seed: options.seed };
    const outliers = unit === "ms" && !binMs ? outliersOf(one, table) : undefined;
    return {
      measure,
      unit,
      factors: Object.fromEntries(groupedBy.map((name, i) => [name, levels[i] ?? ""])),
      ...summarise(one, criteria),
      ...(outliers && { outliers }),
      ...(binMs && { binMs }),
    };
  });
  const doubts = doubtsOf(groups, known);
  if (doubts.length > 0) for (const { budget } of groups) if (budget) budget.pass = null;
  notes.push(...factors.flatMap(({ name, levels }) => noteOnCapitals(name, levels)), ...notesOnOutliers(groups));

  const results: Results = {
    verdict: verdictOf(groups, options.budget, table.simulated, doubts),
    simulated: table.simulated,
    groupedBy,
    groups,
    comparisons: [],
    models: [],
    notes,
    ...(doubts.length > 0 && { doubts }),
    options,
  };
  const isByTrial = groupedBy.includes(TRIAL);
  const hasTrials = (factorNamed(table, TRIAL)?.levels.length ?? 0) > 1 && !isByTrial;
  const measures = [...new Set(groups.map(({ measure }) => measure))];
  for (const [index, measure] of measures.entries()) {
    progress?.(0.7 + (0.3 * index) / measures.length);
    const own = series.filter(({ group }) => group.measure === measure);
    const comparisons = compare(own, groupedBy);
    if (comparisons) results.comparisons.push(...comparisons);
    else
      notes.push(
        `The groups of "${measure}" were not compared in pairs: there would be over ${MOST_COMPARISONS} tests.`,
      );
    const models =
      options.models && hasTrials ? await fitModels(own, groupedBy, options.varianceBy, options.seed) : undefined;
    if (models) results.models.push({ measure, ...models });
  }
  if (options.models && !hasTrials && groups.length > measures.length) {
    notes.push(
      isByTrial
        ? "The ANOVA and the mixed model are not fitted when the values are grouped by trial."
        : 'The ANOVA and the mixed model need two or more trials, in a column or factor called "trial".',
    );
  }
  return results;
}
