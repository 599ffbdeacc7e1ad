import { SIGNAL_DEFAULTS as DEFAULTS, SIGNAL_FIELDS as FIELDS } from "../../lib/audio/signals/stimulus";
import { SAMPLE_RATES } from "../../lib/audio/formats/wav";
import { number, text } from "../../lib/base/schema";
import { COMMON, setting } from "../shared/settings";

export const SETTINGS = {
  ...COMMON,
  signal: setting(FIELDS.signal, DEFAULTS.signal),
  count: setting(FIELDS.count, DEFAULTS.count),
  rateHz: setting(FIELDS.rateHz, DEFAULTS.rateHz),
  bandwidthHz: setting(FIELDS.bandwidthHz, DEFAULTS.bandwidthHz),
  frequencyHz: setting(FIELDS.frequencyHz, DEFAULTS.frequencyHz),
  order: setting(FIELDS.order, DEFAULTS.order),
  levelDb: setting(FIELDS.levelDb, DEFAULTS.levelDb),
  /** Blank saves no file. */
  saveAs: setting(text("Save as"), ""),
  sampleRate: setting(number("Sample rate", SAMPLE_RATES), 48_000),
};
