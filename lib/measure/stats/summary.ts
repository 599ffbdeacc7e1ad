/** Everything about one measure in one condition. What cannot be worked out is null, with its reason. */
import { extent, mean, quantileOfSorted, sorted } from "../../base/numbers";
import { inTheirBins, judgeBinned } from "./binned";
import { type Budget, judge, type Judgement } from "./budget";
import { BLOCK, blockSd, type Drift, driftOf, type Histogram, histogramOf, momentsOf } from "./describe";
import { dipOf } from "./dip";
import { dipP, FEWEST_FOR_DIP } from "./dip-p";
import { t95 } from "./distributions";
import { pollPeriodOf } from "./poll-period";
import { type Polling, pollingOf, resolutionIn } from "./polling";
import { againstCriterion, type TTest, untestable } from "./t-tests";

interface Figures extends TTest {
  mean: number;
  sd: number;
  sem: number;
  ci95: [number, number];
  min: number;
  max: number;
  median: number;
  p95: number;
  p99: number;
  blockSd: number;
  /** Of the values as they are. The verdict is in `polling`. */
  dip: number;
  dipP: number;
  polling: Polling;
  histogram: Histogram;
  drift: Drift;
}

type OrNull<K extends keyof Figures> = { [P in K]: Figures[P] | null };

export type Summary = OrNull<keyof Figures> & {
  n: number;
  missed: number;
  /** The test against the criterion on each trial's mean, as Schultz makes it. */
  byTrial?: TTest;
  /** The steps at which responses arrive, or null if there are none. It is absent if that cannot be told. */
  pollPeriodMs?: number | null;
  budget?: Judgement;
  reasons: Partial<Record<keyof Figures, string>>;
};

export interface Series {
  values: Float64Array;
  missed: number;
  /** For each value, its time in seconds or its place in its trial. */
  places: Float64Array;
  per: Drift["per"];
  /** The values again, by trial. */
  trials: Float64Array[];
  /** The times of the stimuli of the first few trials, where they are known. */
  stimuliMs?: Float64Array[];
  /** For values from a histogram, whose order means nothing: the width of each one's bin. */
  binWidths?: Float64Array;
}

export interface Criteria {
  /** Left out for a measure that is not in ms. */
  criterionMs?: number;
  budget?: Budget;
  /** Left out, it is found from the values. */
  resolutionMs?: number;
  /** False leaves out the dip. */
  polling?: boolean;
  seed: number;
}

export function summarise(
  { values, missed, places, per, trials, stimuliMs = [], binWidths }: Series,
  { criterionMs, budget, resolutionMs, polling, seed }: Criteria,
): Summary {
  const moments = momentsOf(values);
  const { n, sd } = moments;
  const rising = sorted(values);
  const resolution = resolutionMs ?? resolutionIn(rising);
  const reasons: Summary["reasons"] = {};
  const fewerThan = (least: number): string | undefined =>
    n < least
      ? `needs at least ${least === 1 ? "one value" : `${least} values`}, and there ${n === 1 ? "is" : "are"} ${n}`
      : undefined;

  function unless<K extends keyof Figures>(
    reason: string | undefined,
    keys: K[],
    work: () => Pick<Figures, K>,
  ): OrNull<K> {
    if (reason === undefined) return work();
    for (const key of keys) reasons[key] = reason;
    return Object.fromEntries(keys.map((key) => [key, null])) as OrNull<K>;
  }

  const unordered = binWidths && "the values are from a histogram, which does not keep their order";
  const sem = sd / Math.sqrt(n);
  const drift = driftOf(values, places, per);
  const means = momentsOf(trials.map(mean));
  const blocks = trials.some(({ length }) => length >= BLOCK) ? trials : [values];
  const [min, max] = extent(rising);
  const periods = (criterionMs === undefined ? [] : stimuliMs).map((times, index) =>
    pollPeriodOf(times, trials[index] ?? times, resolution),
  );
  const pollPeriodMs = periods.find(Boolean) ?? periods.find((period) => period === null);
  return {
    n,
    missed,
    ...unless(fewerThan(1), ["mean"], () => ({ mean: moments.mean })),
    ...unless(fewerThan(2), ["sd", "sem", "ci95"], () => ({
      sd,
      sem,
      ci95: [moments.mean - t95(n - 1) * sem, moments.mean + t95(n - 1) * sem],
    })),
    ...unless(fewerThan(1), ["min", "max", "median", "p95", "p99", "histogram"], () => ({
      min,
      max,
      median: quantileOfSorted(rising, 0.5),
      p95: quantileOfSorted(rising, 0.95),
      p99: quantileOfSorted(rising, 0.99),
      histogram: histogramOf(binWidths ? inTheirBins(rising, resolution) : rising, resolution),
    })),
    ...unless(unordered ?? fewerThan(BLOCK), ["blockSd"], () => ({ blockSd: blockSd(blocks) })),
    ...unless(
      criterionMs === undefined ? "the criterion is in ms, and this measure is not" : untestable(moments),
      ["t", "df", "p", "logBf10", "evidence"],
      () => againstCriterion(moments, criterionMs ?? 0),
    ),
    ...unless(
      polling === false ? "the test for polling is turned off" : (fewerThan(FEWEST_FOR_DIP) ?? untestable(moments)),
      ["dip", "dipP", "polling"],
      () => {
        const dip = dipOf(rising);
        return { dip, dipP: dipP(dip, n), polling: pollingOf(rising, resolution, seed, trials) };
      },
    ),
    ...unless(
      unordered ?? (drift ? undefined : (fewerThan(3) ?? untestable(moments) ?? "the values share one moment")),
      ["drift"],
      () => ({ drift: drift as Drift }),
    ),
    ...(criterionMs !== undefined &&
      trials.length < n &&
      !untestable(means) && { byTrial: againstCriterion(means, criterionMs) }),
    ...(pollPeriodMs !== undefined && { pollPeriodMs }),
    ...(budget && {
      budget: binWidths ? judgeBinned(values, binWidths, missed, sd, budget) : judge(values, missed, sd, budget),
    }),
    reasons,
  };
}
