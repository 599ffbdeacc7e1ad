/** What a measurement comes to: a pass or a fail, and a sentence. */
export interface Verdict {
  /** Null with no budget, or if it cannot be judged. */
  pass: boolean | null;
  text: string;
}

/** A question that must be settled before there can be a pass or a fail. */
export interface Doubt {
  /** The unit of the values, or the order of stimulus and response. */
  kind: "unit" | "order";
  /** What was assumed, and how to settle it. */
  text: string;
}
