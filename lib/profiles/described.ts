import { clamp } from "../base/numbers";
import { parse } from "../base/schema";
import { PROFILE_FORMAT, STORED_PROFILE } from "./profile-schema";
import { curveMs, NO_MOVE_TIME, type PanCurve, type StringProfile, type StringSpec } from "./string-profile";

/** A string instrument in the terms that its builder can time with a stopwatch. */
export interface Description {
  name: string;
  strings: readonly StringSpec[];
  frets: number;
  /** From the open string to the first fret. */
  firstFretMs: number;
  /** From the open string to the highest fret. */
  lastFretMs: number;
  plucks?: StringProfile["plucks"];
  noteOffVelocity?: number | null;
  shortestRingMs: number;
  controllers: readonly number[];
}

const DISTANCE: PanCurve = { scaleMs: 1, exponent: 1, squareMs: 0 };

/** The power curve through both times, its exponent kept between nearly flat and the square. */
function curveThrough({ frets, plucks, firstFretMs, lastFretMs }: Description): PanCurve {
  if (frets === 0 || lastFretMs === 0 || plucks === "at-once") return NO_MOVE_TIME;
  if (frets > 1 && firstFretMs > lastFretMs) {
    throw new Error("The move to the first fret cannot take longer than the move to the last.");
  }
  const [near, far] = [curveMs(DISTANCE, 0, 1), curveMs(DISTANCE, 0, frets)];
  const fitted = frets === 1 ? 1 : Math.log(lastFretMs / firstFretMs) / Math.log(far / near);
  const exponent = clamp(fitted, 0.01, 2);
  return { scaleMs: lastFretMs / far ** exponent, exponent, squareMs: 0 };
}

export function describedProfile(description: Description): StringProfile {
  const name = description.name || "Your instrument";
  const pan = curveThrough(description);
  const { noteOffVelocity, ...rest } = description;
  const noteOff = typeof noteOffVelocity === "number" && { noteOffVelocity };
  return parse(STORED_PROFILE, { ...rest, ...noteOff, ...PROFILE_FORMAT, name, pan, uncalibrated: true });
}
