import { counted, shortCount } from "../../base/words";

/** From best to worst. */
const OUTCOMES = ["played", "merged", "folded", "passed", "stolen", "dropped"] as const;

export type Outcome = (typeof OUTCOMES)[number];

/** Accounts for every note: each has exactly one outcome. */
export class Tally {
  /** Only a keyed instrument merges notes, so that count appears with the first. */
  readonly counts: Partial<Record<Outcome, number>> = { played: 0, folded: 0, passed: 0, stolen: 0, dropped: 0 };

  add(outcome: Outcome): void {
    this.counts[outcome] = (this.counts[outcome] ?? 0) + 1;
  }

  get worst(): Outcome {
    return OUTCOMES.findLast((outcome) => this.counts[outcome]) ?? "played";
  }

  /** Such as "216 notes" or "3/216 stolen". */
  toString(): string {
    const { worst, counts } = this;
    const total = Object.values(counts).reduce((sum, count) => sum + count);
    return worst === "played"
      ? counted(total, "note")
      : `${shortCount(counts[worst] ?? 0)}/${shortCount(total)} ${worst}`;
  }
}
