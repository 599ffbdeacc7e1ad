/** Schultz's mixed model: the factors and their interactions, a random intercept per trial, and a variance per device. */
import { sum, upTo } from "../../base/numbers";
import { roundingAt } from "./describe";
import { type Design, effectsOf, nameOf, type Unfitted } from "./design";
import { upperF } from "./distributions";
import { dot, solve } from "./matrices";
import { type Fit, fitReml, type ModelCell } from "./reml";
import { type Contrast, MOST_TUKEY_LEVELS, tukey } from "./tukey";

export interface MixedModel {
  /** The factor whose levels each have their own variance. */
  varianceBy: string;
  logLik: number;
  trialSd: number;
  /** The residual SD of each level of `varianceBy`. */
  deviceSd: Record<string, number>;
  /** Sequential F tests. */
  effects: { effect: string; df: [number, number]; F: number; p: number }[];
  /** Between the levels of each factor, from the model without interactions. */
  additiveTukey: (Contrast & { factor: string })[];
  notes: string[];
}

interface Column {
  effect: number[];
  /** One for each cell. */
  values: number[];
}

/** Treatment contrasts. A column that the earlier ones determine, as when a condition has no values, is left out. */
function columnsOf({ factors, cells }: Design, effects: number[][]): Column[] {
  const basis: number[][] = [];
  return [[], ...effects].flatMap((effect) => {
    const levelsOf = ({ levels }: Design["cells"][number]): number[] => effect.map((factor) => levels[factor] ?? 0);
    const weigh = (levels: number[]): number =>
      levels.reduceRight((key, level, i) => key * (factors[effect[i] ?? 0]?.levels.length ?? 0) + level, 0);
    const keys = cells.map((cell) => (levelsOf(cell).includes(0) ? -1 : weigh(levelsOf(cell))));
    return [...new Set(keys)]
      .filter((key) => key >= 0)
      .sort((a, b) => a - b)
      .flatMap((key) => {
        const values = keys.map((other) => Number(other === key));
        const rest = basis.reduce((left, unit) => {
          const along = dot(left, unit);
          return left.map((value, i) => value - along * (unit[i] ?? 0));
        }, values);
        const length = Math.sqrt(dot(rest, rest));
        if (length < 1e-7) return [];
        basis.push(rest.map((value) => value / length));
        return [{ effect, values }];
      });
  });
}

/** As nlme counts them: an effect that never changes within a trial is tested against the trials, not the rows. */
function fTests(
  design: Design,
  columns: Column[],
  { information, moments }: Fit,
  rows: number,
  trials: number,
): MixedModel["effects"] {
  const effects = [...new Set(columns.slice(1).map(({ effect }) => effect))].map((effect) => {
    const own = columns.filter((column) => column.effect === effect);
    const seen = new Map<number, string>();
    const isWithin = design.cells.some((cell, index) => {
      const key = own.map(({ values }) => values[index]).join();
      return cell.trials.some(({ trial }) => (seen.get(trial) ?? seen.set(trial, key).get(trial)) !== key);
    });
    return { effect, df: own.length, isWithin };
  });
  const used = (isWithin: boolean): number =>
    sum(effects.filter((one) => one.isWithin === isWithin).map(({ df }) => df));
  const explained = (size: number): number => {
    const part = moments.slice(0, size);
    return dot(
      part,
      solve(
        information.slice(0, size).map((row) => row.slice(0, size)),
        part,
      ),
    );
  };
  let size = 1;
  return effects.map(({ effect, df, isWithin }) => {
    const errorDf = isWithin ? rows - trials - used(true) : trials - 1 - used(false);
    const before = explained(size);
    const F = Math.max(0, explained((size += df)) - before) / df;
    return { effect: nameOf(design, effect), df: [df, errorDf], F, p: errorDf > 0 ? upperF(F, df, errorDf) : NaN };
  });
}

export function mixedModel(design: Design, varianceBy: number, seed: number): MixedModel | Unfitted {
  const { factors, cells } = design;
  const { name, levels } = factors[varianceBy] ?? { name: "", levels: [] };
  const all = cells.flatMap(({ trials }) => trials);
  const [rows, trials] = [sum(all.map(({ n }) => n)), new Set(all.map(({ trial }) => trial)).size];
  if (trials < 2) return { reason: "it needs at least 2 trials" };

  const centreOf = (parts: typeof all): number =>
    sum(parts.map(({ n, mean }) => n * mean)) / sum(parts.map(({ n }) => n));
  const start = upTo(levels.length).map((level) => {
    const own = cells
      .filter((cell) => cell.levels[varianceBy] === level)
      .map((cell) => ({ parts: cell.trials, centre: centreOf(cell.trials) }));
    const squares = sum(
      own.flatMap(({ parts, centre }) => parts.map((one) => one.squares + one.n * (one.mean - centre) ** 2)),
    );
    return squares / sum(own.flatMap(({ parts }) => parts.map(({ n }) => n)));
  });
  const centre = centreOf(all);
  const flat = start.findIndex((variance) => !(variance > (roundingAt(centre) / 10) ** 2));
  if (flat >= 0) return { reason: `the values for ${name} "${levels[flat] ?? ""}" have no variance` };

  const fitWith = (columns: Column[]): Fit | undefined => {
    const modelled = cells.map((cell, index): ModelCell => ({
      trials: cell.trials.map((one) => ({ ...one, mean: one.mean - centre })),
      row: columns.map(({ values }) => values[index] ?? 0),
      group: cell.levels[varianceBy] ?? 0,
    }));
    return fitReml(modelled, start);
  };
  const columns = columnsOf(design, effectsOf(factors.length));
  const fit = fitWith(columns);
  if (!fit) return { reason: "its variances did not settle; it needs more values in each condition" };
  const effects = fTests(design, columns, fit, rows, trials);
  if (effects.some(({ df }) => df[1] < 1)) return { reason: "there are too few trials for so many conditions" };

  const notes: string[] = [];
  const additiveColumns = columns.filter(({ effect }) => effect.length <= 1);
  const additive = additiveColumns.length === columns.length ? fit : fitWith(additiveColumns);
  const additiveTukey = factors.flatMap((factor, index) => {
    const own = upTo(additiveColumns.length).filter((column) => additiveColumns[column]?.effect[0] === index);
    const whyNot = !additive
      ? "the model without interactions did not settle"
      : factor.levels.length > MOST_TUKEY_LEVELS
        ? `it has over ${MOST_TUKEY_LEVELS} levels`
        : additiveColumns.length < 1 + sum(factors.map((one) => one.levels.length - 1)) &&
          "the factors cannot be told apart";
    if (whyNot) notes.push(`No Tukey contrasts for ${factor.name}: ${whyNot}.`);
    if (whyNot || !additive) return [];
    const covariance = own.map((i) => own.map((j) => additive.covariance[i]?.[j] ?? 0));
    return tukey(
      factor.levels,
      own.map((i) => additive.coefficients[i] ?? 0),
      covariance,
      seed,
    ).map((one) => ({ factor: factor.name, ...one }));
  });
  return {
    varianceBy: name,
    logLik: fit.logLik,
    trialSd: Math.sqrt(fit.variances.trial),
    deviceSd: Object.fromEntries(levels.map((level, i) => [level, Math.sqrt(fit.variances.residuals[i] ?? 0)])),
    effects,
    additiveTukey,
    notes,
  };
}
