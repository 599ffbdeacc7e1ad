/** Finds the level of a test, such as a velocity or a gap, from which a key always sounds. */
import { sum } from "../../../base/numbers";

export interface Attempt {
  level: number;
  hasSounded: boolean;
}

/**
 * The level that has sounded and that best parts the misses below it from the sounds at and above it, so that one
 * misheard strike does not decide. Of equals it takes the highest, which is the safe side.
 * `missWeight` is how much a miss says, where a sound says 1.
 */
export function thresholdOf(attempts: Attempt[], missWeight = 1): number | undefined {
  const wrongBy = (from: number): number =>
    sum(
      attempts.map(({ level, hasSounded }) => (hasSounded ? Number(level < from) : missWeight * Number(level >= from))),
    );
  const levels = attempts.filter(({ hasSounded }) => hasSounded).map(({ level }) => level);
  return levels.sort((a, b) => wrongBy(a) - wrongBy(b) || b - a)[0];
}
