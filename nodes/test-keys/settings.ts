import { number } from "../../lib/base/schema";
import { COMMON, INSTRUMENT, setting } from "../shared/settings";

export const SETTINGS = {
  ...COMMON,
  ...INSTRUMENT,
  mostKeys: setting(number("The most keys", { min: 1, max: 128, whole: true }), 128),
};
