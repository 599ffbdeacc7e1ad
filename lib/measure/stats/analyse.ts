import type { Progress } from "../../base/jobs/progress";
import { unitOf } from "../pairing/measures";
import { chooseFactors, groupsOf } from "../table/groups";
import { checkValues, factorNamed, type Table, TRIAL } from "../table/table";
import { compare, MOST_COMPARISONS } from "./comparisons";
import { fitModels } from "./models";
import type { GroupSummary, Options, Results } from "./results";
import { seriesOf } from "./series";
import { summarise } from "./summary";
import { verdictOf } from "./verdict";

export async function analyse(table: Table, options: Options, progress?: Progress): Promise<Results> {
  checkValues(table);
  const notes: string[] = [];
  const factors = chooseFactors(table, options.groupBy, notes);
  const groupedBy = factors.map(({ name }) => name);
  const series = groupsOf(table, factors).map((group) => seriesOf(table, group));

  const groups = series.map((one, index): GroupSummary => {
    progress?.((0.7 * index) / series.length);
    const { measure, levels } = one.group;
    const unit = unitOf(measure);
    const criteria = unit === "ms" ? options : { seed: options.seed };
    return {
      measure,
      unit,
      factors: Object.fromEntries(groupedBy.map((name, i) => [name, levels[i] ?? ""])),
      ...summarise(one, criteria),
    };
  });

  const results: Results = {
    verdict: verdictOf(groups, options.budget, table.simulated),
    simulated: table.simulated,
    groupedBy,
    groups,
    comparisons: [],
    models: [],
    notes,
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
