import { SIGNAL_DEFAULTS, SIGNAL_FIELDS } from "../../lib/audio/signals/stimulus";
import { MOST_CHANNELS } from "../../lib/audio/formats/wav";
import { number } from "../../lib/base/schema";
import { COMMON, setting } from "../shared/settings";

const CHANNEL = { min: 1, max: MOST_CHANNELS, whole: true };

export const SETTINGS = {
  ...COMMON,
  stimulusChannel: setting(number("The stimulus channel", CHANNEL), 1),
  responseChannel: setting(number("The response channel", CHANNEL), 2),
  order: setting(SIGNAL_FIELDS.order, SIGNAL_DEFAULTS.order),
};
