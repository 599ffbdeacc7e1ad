import { number } from "../../lib/base/schema";
import { COMMON, setting } from "../shared/settings";

export const SETTINGS = { ...COMMON, limitMs: setting(number("Limit", { min: 0.01, max: 1000 }), 10) };
