import type { Handling } from "../../ports/io/protocol";
import { isRecord } from "../../base/words";

/** `msg.tutti`: what the pack's nodes tell each other, kept apart from the user's own properties. */
export interface Marks extends Handling {
  /** The stage's take when the message began. */
  take?: number;
}

/** Real-time path. */
export function marksOf({ tutti }: Record<string, unknown>): Marks {
  const marks: Marks = {};
  if (!isRecord(tutti)) return marks;
  if (typeof tutti.take === "number") marks.take = tutti.take;
  if (typeof tutti.cue === "string") marks.cue = tutti.cue;
  if (typeof tutti.replaces === "string") marks.replaces = tutti.replaces;
  if (tutti.oneShot === true) marks.oneShot = true;
  if (typeof tutti.trace === "string") marks.trace = tutti.trace;
  return marks;
}
