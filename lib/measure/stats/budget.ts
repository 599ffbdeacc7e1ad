/** A plain pass or fail. */

export const BUDGET_NAMES = ["1ms", "10ms", "sync", "custom", "none"] as const;

export interface Budget {
  /** Early or late. */
  limitMs: number;
  /** The most that the SD may be. */
  jitterMs?: number;
  /** How many of the events must be within the limit. A missed one is not. */
  sharePercent: number;
}

/** Schultz's criterion, Wright's goal for an instrument, and Hayward's for playing together. */
export const BUDGETS = { "1ms": { limitMs: 1 }, "10ms": { limitMs: 10, jitterMs: 1 }, sync: { limitMs: 10 } };

export interface Judgement {
  /** Null if it cannot be judged. */
  pass: boolean | null;
  within: number;
  of: number;
  text: string;
}

export function describeBudget({ limitMs, jitterMs, sharePercent }: Budget): string {
  const share = sharePercent === 100 ? "every event" : `${sharePercent}% of events`;
  return `${share} within ±${limitMs} ms${jitterMs === undefined ? "" : `, with a jitter (SD) of at most ${jitterMs} ms`}`;
}

export function judge(
  values: Float64Array,
  missed: number,
  sd: number,
  { limitMs, jitterMs, sharePercent }: Budget,
): Judgement {
  const within = values.filter((value) => Math.abs(value) <= limitMs + 1e-9).length;
  const of = values.length + missed;
  const isOnTime = within * 100 >= sharePercent * of - 1e-6;
  const counts = `${within} of ${of} within ±${limitMs} ms${missed > 0 ? ` (${missed} missed)` : ""}`;
  if (of === 0) return { pass: null, within, of, text: "there are no values" };
  if (jitterMs === undefined) return { pass: isOnTime, within, of, text: counts };
  if (Number.isNaN(sd))
    return { pass: isOnTime ? null : false, within, of, text: `${counts}; too few values for a jitter` };
  return {
    pass: isOnTime && sd <= jitterMs,
    within,
    of,
    text: `${counts}; jitter ${Number(sd.toPrecision(3))} ms against ${jitterMs}`,
  };
}
