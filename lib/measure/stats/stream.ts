/** The data that latency-stats has been given so far, when it adds each message to those before. */
import { withFewOnsets } from "../evidence/take-onsets";
import type { Evidence } from "../evidence/evidence";
import { plainName } from "../table/names";
import { type Table, TRIAL } from "../table/table";
import type { Doubt } from "../verdict";

/** Each costs about 100 kB in the report. */
const MOST_PICTURED = 12;
const MOST_TAKES = 10_000;

/** Keeps the waveforms of the first take, then of those with warnings, then of the earliest. */
export function withFewPictures(takes: Evidence[]): Evidence[] {
  const kept = withFewOnsets(takes.slice(-MOST_TAKES));
  const [first, ...rest] = kept.filter(({ views }) => views.length > 0);
  const pictured = new Set(
    [first, ...rest.toSorted((a, b) => Math.sign(b.warnings.length) - Math.sign(a.warnings.length))].slice(
      0,
      MOST_PICTURED,
    ),
  );
  return kept.map((take) => (pictured.has(take) ? take : { ...take, views: [] }));
}

export class Stream {
  table: Table | undefined;
  takes: Evidence[] = [];
  /** They stay until a reset, as the values that they are about do. */
  doubts: Doubt[] = [];
  private readonly trials = new Map<string, number>();

  /** Each recording of a condition is that condition's next trial, unless it says which it is. */
  numbered(factors: Record<string, string>): Record<string, string> {
    if (TRIAL in factors) return factors;
    const condition = JSON.stringify(
      Object.entries(factors)
        .map(([name, level]) => [name, plainName(level)])
        .sort(),
    );
    const trial = (this.trials.get(condition) ?? 0) + 1;
    this.trials.set(condition, trial);
    return { ...factors, [TRIAL]: String(trial) };
  }
}
