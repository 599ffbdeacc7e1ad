import { MOVE_SETS, PATTERNS } from "../../lib/measure/calibration/score";
import { MOST_STRINGS } from "../../lib/profiles/profile-schema";
import { choice, number } from "../../lib/base/schema";
import { COMMON, INSTRUMENT, setting } from "../shared/settings";

export const SETTINGS = {
  ...COMMON,
  pattern: setting(choice("Pattern", PATTERNS), "moves"),
  moves: setting(choice("Moves", MOVE_SETS), "quick"),
  count: setting(number("Count", { min: 8, max: 500, whole: true }), 16),
  ...INSTRUMENT,
  string: setting(number("String", { min: 1, max: MOST_STRINGS, whole: true }), 1),
  velocity: setting(number("Velocity", { min: 1, max: 127, whole: true }), 100),
  /** The closed hi-hat, which Hayward chose for its short sound. */
  note: setting(number("The other note", { min: 0, max: 127, whole: true }), 42),
  channel: setting(number("Its channel", { min: 1, max: 16, whole: true }), 10),
  allowPercent: setting(number("Allow", { min: 0, max: 200 }), 40),
  restMs: setting(number("Rest", { min: 80, max: 5000 }), 120),
  tailMs: setting(number("Listen on", { min: 0, max: 60_000 }), 600),
};
