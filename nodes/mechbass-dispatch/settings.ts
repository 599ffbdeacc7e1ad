import { choice, field, flag, inRange, number, numberList, text } from "../../lib/schema";
import { COMMON, setting } from "../shared/settings";

const LATEST = field("The late limit", "blank, or a number from 0 to 60000", (value) =>
  value === "" ? Infinity : inRange(value, { min: 0, max: 60_000 }),
);

export const SETTINGS = {
  ...COMMON,
  /** The path of a profile. Blank is MechBass. */
  profile: setting(text("Profile"), ""),
  stringsOff: setting(numberList("The strings that are off", 16), ""),
  outOfRange: setting(choice("Out of range", ["fold", "drop"]), "fold"),
  latestMs: setting(LATEST, ""),
  lookaheadMs: setting(number("Look-ahead", { min: 0, max: 60_000 }), 0),
  rescue: setting(flag("Rescue"), false),
};
