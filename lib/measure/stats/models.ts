/** Chooses and fits the models for one measure. */
import { compareLevels } from "../table/groups";
import { messageOf } from "../../base/words";
import { type Anova, repeatedMeasures } from "./anova";
import { momentsOf } from "./describe";
import type { Design, Unfitted } from "./design";
import type { MixedModel } from "./mixed-model";
import type { GroupSeries } from "./series";

export interface Models {
  anova: Anova | Unfitted;
  mixedModel: MixedModel | Unfitted;
}

const MOST_MODEL_FACTORS = 5;
const MOST_MODEL_CONDITIONS = 150;

/** A factor with one level explains nothing, and is left out. */
function designOf(series: GroupSeries[], names: string[]): Design {
  const present = series.filter(({ values }) => values.length > 0);
  const factors = names
    .map((name, place) => ({
      name,
      place,
      levels: [...new Set(present.map(({ group }) => group.levels[place] ?? ""))].sort(compareLevels),
    }))
    .filter(({ levels }) => levels.length > 1);
  const cells = present.map(({ group, trials, trialCodes }) => ({
    levels: factors.map(({ place, levels }) => levels.indexOf(group.levels[place] ?? "")),
    trials: trials
      .map(momentsOf)
      .map(({ n, mean, sd }, i) => ({ trial: trialCodes[i] ?? 0, n, mean, squares: n > 1 ? sd * sd * (n - 1) : 0 })),
  }));
  return { factors, cells };
}

/** With no `varianceBy`, the factor called "device" has the variances, or else the first. */
export async function fitModels(
  series: GroupSeries[],
  names: string[],
  varianceBy: string,
  seed: number,
): Promise<Models | undefined> {
  const design = designOf(series, names);
  if (design.factors.length === 0) return undefined;
  if (design.factors.length > MOST_MODEL_FACTORS) {
    const unfitted = { reason: `it takes at most ${MOST_MODEL_FACTORS} factors` };
    return { anova: unfitted, mixedModel: unfitted };
  }
  const anova = repeatedMeasures(design);
  const place = design.factors.findIndex(({ name }) => name.toLowerCase() === (varianceBy || "device").toLowerCase());
  if (place < 0 && varianceBy)
    return { anova, mixedModel: { reason: `"${varianceBy}" is not a factor with two or more levels` } };
  if (design.cells.length > MOST_MODEL_CONDITIONS)
    return { anova, mixedModel: { reason: `it takes at most ${MOST_MODEL_CONDITIONS} conditions` } };
  const { mixedModel } = await import("./mixed-model.js");
  try {
    return { anova, mixedModel: mixedModel(design, Math.max(0, place), seed) };
  } catch (error) {
    return { anova, mixedModel: { reason: `its equations have no single solution (${messageOf(error)})` } };
  }
}
