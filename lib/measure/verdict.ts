/** What a measurement comes to: a pass or a fail, and a sentence. */
export interface Verdict {
  /** Null with no budget, or if it cannot be judged. */
  pass: boolean | null;
  text: string;
}
