import { number, text } from "../../lib/base/schema";
import { COMMON, setting } from "../shared/settings";

export const SETTINGS = {
  ...COMMON,
  firstPort: setting(text("The first port"), ""),
  secondPort: setting(text("The second port"), ""),
  toleranceMs: setting(number("Tolerance", { min: 0, max: 10_000 }), 10),
};
