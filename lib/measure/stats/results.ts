/** What latency-stats gives. */
import { isRecord } from "../../base/words";
import type { Budget } from "./budget";
import type { Comparison } from "./comparisons";
import type { Models } from "./models";
import type { Outliers } from "./outliers";
import type { Summary } from "./summary";
import type { Doubt, Verdict } from "../verdict";

export interface Options {
  groupBy: string[];
  criterionMs: number;
  budget?: Budget;
  /** Left out, it is found from the values. */
  resolutionMs?: number;
  /** False leaves out the test for polling. */
  polling?: boolean;
  models: boolean;
  varianceBy: string;
  seed: number;
}

export interface GroupSummary extends Summary {
  measure: string;
  unit: "ms" | "samples";
  factors: Record<string, string>;
  outliers?: Outliers;
  /** The width of the bins, if the values came from a histogram. */
  binMs?: number;
}

export interface Results {
  verdict: Verdict;
  simulated: boolean;
  /** What the values are grouped by, besides their measure. */
  groupedBy: string[];
  groups: GroupSummary[];
  comparisons: Comparison[];
  models: (Models & { measure: string })[];
  notes: string[];
  /** Why there is no verdict, if something must be settled first. */
  doubts?: Doubt[];
  options: Options;
}

export function isResults(value: unknown): value is Results {
  if (!isRecord(value) || !isRecord(value.verdict) || !isRecord(value.options)) return false;
  return [value.groupedBy, value.groups, value.comparisons, value.models, value.notes].every(Array.isArray);
}

/** The figures of a lone group, and the models of a lone measure, are also at the top, where a flow finds them easily. */
export function asPayload(results: Results): object {
  const lone = <T>(list: T[]): T | undefined => (list.length === 1 ? list[0] : undefined);
  const { anova, mixedModel } = lone(results.models) ?? {};
  return {
    ...lone(results.groups.filter(({ unit }) => unit === "ms")),
    ...(anova && { anova, mixedModel }),
    ...results,
  };
}

/** Without what `asPayload` repeats. */
export function plainResults({
  verdict,
  simulated,
  groupedBy,
  groups,
  comparisons,
  models,
  notes,
  doubts,
  options,
}: Results): Results {
  return { verdict, simulated, groupedBy, groups, comparisons, models, notes, ...(doubts && { doubts }), options };
}
