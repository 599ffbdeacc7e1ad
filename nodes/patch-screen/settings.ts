import { flag, number } from "../../lib/base/schema";
import { COMMON, setting } from "../shared/settings";

export const SETTINGS = {
  ...COMMON,
  /** At 27 dB, Schultz's threshold of a tenth just clears the noise. */
  leastDb: setting(number("Least level", { min: 0, max: 120 }), 27),
  generalMidi: setting(flag("Name the patches"), true),
};
