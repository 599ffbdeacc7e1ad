import { MEASURES, PRESETS } from "../../lib/measure/pairing/measures";
import { choice, flag, number, optional } from "../../lib/base/schema";
import { COMMON, setting } from "../shared/settings";

const TIME = { min: -3_600_000, max: 3_600_000 };

export const SETTINGS = {
  ...COMMON,
  preset: setting(choice("Measures", PRESETS), "onsets"),
  measures: setting(MEASURES, []),
  earliestMs: setting(optional(number("The window's start", TIME)), ""),
  latestMs: setting(optional(number("The window's end", TIME)), ""),
  stepMs: setting(optional(number("The step", { ...TIME, min: 0.001 })), ""),
  baselineMs: setting(number("Baseline", TIME), 0),
  bufferSamples: setting(optional(number("Buffer", { min: 0, max: 1e6, whole: true })), ""),
  dropFirst: setting(flag("Drop the first event"), false),
};
