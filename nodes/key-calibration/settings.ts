import { number, optional } from "../../lib/base/schema";
import { LATENCY_MS } from "../../lib/profiles/key-profile-schema";
import { COMMON, setting } from "../shared/settings";

export const SETTINGS = {
  ...COMMON,
  input: setting(number("The microphone's input", { min: 1, max: 64, whole: true }), 1),
  /** At velocity 100. Blank keeps the profile's. */
  latencyMs: setting(optional(number("The known latency", LATENCY_MS)), ""),
};
