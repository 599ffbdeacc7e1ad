import { FACTORS, MOST_TRIALS, SIZES, VALUES } from "../../lib/measure/experiments/plan";
import { choice, field, number, text } from "../../lib/base/schema";
import { COMMON, setting } from "../shared/settings";

const TRIALS = { min: 1, max: MOST_TRIALS, whole: true };

const BASELINE = field("The baseline", 'blank, or a factor and its level, such as "device=cable"', (value) => {
  const [, factor, level] = (typeof value === "string" && /^([^=]+)=([^=]+)$/.exec(value)) || [];
  return value === "" ? null : factor && level ? { factor: factor.trim(), level: level.trim() } : undefined;
});

export const SETTINGS = {
  ...COMMON,
  size: setting(choice("Size", SIZES), "quick"),
  quickTrials: setting(number("Quick trials", TRIALS), 2),
  fullTrials: setting(number("Full trials", TRIALS), 20),
  factors: setting(FACTORS, []),
  values: setting(VALUES, []),
  baseline: setting(BASELINE, ""),
  /** Within the data folder's recordings, unless it is absolute. */
  recordings: setting(text("Recordings"), ""),
};
