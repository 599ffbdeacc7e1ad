import type { Moments } from "./describe";
import { twoTailedT } from "./distributions";

export interface TTest {
  t: number;
  df: number;
  p: number;
  /** The natural log of the JZS Bayes factor for a difference. */
  logBf10: number;
  evidence: string;
}

/** Of the Cauchy prior on the effect size. */
const PRIOR_SCALE = Math.SQRT1_2;

/** Jeffreys' scale: each word holds up to its odds. */
const GRADES: [number, string][] = [
  [1.1, "no"],
  [3, "anecdotal"],
  [10, "substantial"],
  [30, "strong"],
  [100, "very strong"],
  [Infinity, "decisive"],
];

export function inJeffreysWords(logBf10: number): string {
  const grade = GRADES.find(([odds]) => Math.abs(logBf10) < Math.log(odds))?.[1] ?? "decisive";
  return grade === "no"
    ? "no evidence either way"
    : `${grade} evidence ${logBf10 > 0 ? "of a difference" : "of no difference"}`;
}

/** Rouder and others (2009), equation 1. It is summed over the log of g, where the integrand is one smooth hump. */
export function logBayesFactor(t: number, df: number, size: number): number {
  const step = 0.05;
  const terms: number[] = [];
  for (let logG = -12; logG < 40 + Math.log1p(t * t); logG += step) {
    const spread = 1 + size * Math.exp(logG);
    const likelihood =
      -0.5 * Math.log(spread) - ((df + 1) / 2) * (Math.log1p((t * t) / (spread * df)) - Math.log1p((t * t) / df));
    terms.push(
      likelihood + Math.log(PRIOR_SCALE / Math.sqrt(2 * Math.PI)) - logG / 2 - PRIOR_SCALE ** 2 / (2 * Math.exp(logG)),
    );
  }
  const top = Math.max(...terms);
  return top + Math.log(step * terms.reduce((total, term) => total + Math.exp(term - top), 0));
}

function tTest(t: number, df: number, logBf10: number): TTest {
  return { t, df, p: twoTailedT(t, df), logBf10, evidence: inJeffreysWords(logBf10) };
}

/** Why values cannot be tested, if they cannot. */
export function untestable({ n, sd }: Moments): string | undefined {
  if (n < 2) return `needs at least 2 values, and there ${n === 1 ? "is 1" : "are none"}`;
  return sd > 0 ? undefined : "every value is the same, so there is no variance";
}

export function againstCriterion({ n, mean, sd }: Moments, criterion: number): TTest {
  const t = (mean - criterion) / (sd / Math.sqrt(n));
  return tTest(t, n - 1, logBayesFactor(t, n - 1, n));
}

/** Welch's test of `a` less `b`. The JZS factor is defined for a common variance, so it pools them. */
export function betweenGroups(a: Moments, b: Moments): TTest {
  const [ofA, ofB] = [a.sd ** 2 / a.n, b.sd ** 2 / b.n];
  const df = (ofA + ofB) ** 2 / (ofA ** 2 / (a.n - 1) + ofB ** 2 / (b.n - 1));
  const [pooledDf, size] = [a.n + b.n - 2, (a.n * b.n) / (a.n + b.n)];
  const pooled = ((a.n - 1) * a.sd ** 2 + (b.n - 1) * b.sd ** 2) / pooledDf;
  const difference = a.mean - b.mean;
  return tTest(
    difference / Math.sqrt(ofA + ofB),
    df,
    logBayesFactor(difference / Math.sqrt(pooled / size), pooledDf, size),
  );
}
