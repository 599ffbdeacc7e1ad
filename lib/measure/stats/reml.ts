/**
 * Fits a linear model with a random intercept for each trial and a residual variance for each group, by restricted
 * maximum likelihood. It works on the sums of each condition in each trial, so its time hardly grows with the rows.
 */
import { sum } from "../../base/numbers";
import type { Cell } from "./design";
import { apply, dot, inverse, logDeterminant, type Matrix, outerSum, product } from "./matrices";

export interface ModelCell {
  trials: Cell["trials"];
  /** The cell's row of the design matrix. */
  row: number[];
  /** Which residual variance it has. */
  group: number;
}

export interface Variances {
  trial: number;
  residuals: number[];
}

export interface Fit {
  variances: Variances;
  coefficients: number[];
  covariance: Matrix;
  /** The normal equations: `information` times the coefficients is `moments`. */
  information: Matrix;
  moments: number[];
  logLik: number;
}

const MOST_STEPS = 300;

/** One trial's weighted sums. `shrink` is the share of them that its own intercept leaves unexplained. */
function trialSums(
  cells: ModelCell[],
  size: number,
  { trial, residuals }: Variances,
): Map<number, { weight: number; x: number[]; y: number; shrink: number }> {
  const sums = new Map<number, { weight: number; x: number[]; y: number; shrink: number }>();
  for (const { trials, row, group } of cells) {
    for (const one of trials) {
      const total = sums.get(one.trial) ?? { weight: 0, x: new Array<number>(size).fill(0), y: 0, shrink: 1 };
      const weight = one.n / (residuals[group] ?? 1);
      total.weight += weight;
      total.y += weight * one.mean;
      total.shrink = 1 / (1 + trial * total.weight);
      row.forEach((value, i) => (total.x[i] = (total.x[i] ?? 0) + weight * value));
      sums.set(one.trial, total);
    }
  }
  return sums;
}

/** The fit at these variances, and better variances: by Fisher scoring for the trials', and Harville's rule for the rest. */
function step(cells: ModelCell[], variances: Variances): { fit: Fit; next: Variances } {
  const size = cells[0]?.row.length ?? 0;
  const { trial: tau, residuals } = variances;
  const sums = trialSums(cells, size, variances);
  const terms = [
    ...cells.map(({ trials, row, group }) => {
      const n = sum(trials.map((one) => one.n));
      return { vector: row, weight: n / (residuals[group] ?? 1), y: sum(trials.map((one) => one.n * one.mean)) / n };
    }),
    ...[...sums.values()].map(({ x, y, shrink }) => ({ vector: x, weight: -tau * shrink, y })),
  ];
  const information = outerSum(size, terms);
  const moments = information.map((_, i) => sum(terms.map(({ vector, weight, y }) => weight * (vector[i] ?? 0) * y)));
  const covariance = inverse(information);
  const coefficients = apply(covariance, moments);

  const ofTrial = new Map(
    [...sums].map(([key, { weight, x, y, shrink }]) => {
      const spread = apply(covariance, x);
      return [
        key,
        { x, shrink, spread, own: shrink * weight, fixed: dot(x, spread), pull: shrink * (y - dot(x, coefficients)) },
      ];
    }),
  );
  const groups = residuals.map(() => ({ n: 0, squares: 0, leverage: 0 }));
  for (const { trials, row, group } of cells) {
    const [fitted, unsure, total] = [dot(row, coefficients), dot(row, apply(covariance, row)), groups[group]];
    for (const one of trials) {
      const of = ofTrial.get(one.trial);
      if (!of || !total) continue;
      const k = tau * of.shrink;
      total.n += one.n;
      total.squares += one.squares + one.n * (one.mean - fitted - tau * of.pull) ** 2;
      total.leverage +=
        (one.n * (k + unsure - 2 * k * dot(row, of.spread) + k * k * of.fixed)) / (residuals[group] ?? 1);
    }
  }

  const all = [...ofTrial.values()];
  const pulls = sum(all.map(({ pull }) => pull * pull));
  const mixed = product(
    covariance,
    outerSum(
      size,
      all.map(({ x, shrink }) => ({ vector: x, weight: shrink * shrink })),
    ),
  );
  const score = pulls - sum(all.map(({ own, shrink, fixed }) => own - shrink * shrink * fixed));
  const curvature =
    sum(all.map(({ own, shrink, fixed }) => own * (own - 2 * shrink * shrink * fixed))) +
    sum(mixed.map((row, i) => sum(row.map((value, j) => value * (mixed[j]?.[i] ?? 0)))));
  const deviance =
    (sum(groups.map(({ n }) => n)) - size) * Math.log(2 * Math.PI) +
    sum(
      groups.map(({ n, squares }, group) => n * Math.log(residuals[group] ?? 1) + squares / (residuals[group] ?? 1)),
    ) -
    sum(all.map(({ shrink }) => Math.log(shrink))) +
    logDeterminant(information) +
    tau * pulls;
  return {
    fit: { variances, coefficients, covariance, information, moments, logLik: -deviance / 2 },
    next: {
      trial: curvature > 0 ? Math.max(0, tau + score / curvature) : 0,
      residuals: groups.map(({ n, squares, leverage }) => squares / (n - leverage)),
    },
  };
}

/** `start` has a first guess at each residual variance. Gives nothing if the variances do not settle. */
export function fitReml(cells: ModelCell[], start: number[]): Fit | undefined {
  let variances: Variances = { trial: 0, residuals: start };
  let last: Fit | undefined;
  for (let count = 0; count < MOST_STEPS; count++) {
    const { fit, next } = step(cells, variances);
    if (!Number.isFinite(fit.logLik)) return undefined;
    const gain = fit.logLik - (last?.logLik ?? -Infinity);
    const tolerance = 1e-11 * (1 + Math.abs(fit.logLik));
    if (Math.abs(gain) < tolerance) return fit;
    if (last && gain < 0) {
      // The step overshot, so go half as far.
      const { trial, residuals } = last.variances;
      variances = {
        trial: (trial + variances.trial) / 2,
        residuals: variances.residuals.map((value, i) => (value + (residuals[i] ?? 0)) / 2),
      };
    } else [last, variances] = [fit, next];
    // One value in each trial can drive a variance towards 0, where the weights would overflow.
    variances.residuals = variances.residuals.map((value, i) => Math.max(value, 1e-7 * (start[i] ?? 0)));
  }
  return last && step(cells, variances).fit.logLik - last.logLik < 1e-4 ? last : undefined;
}
