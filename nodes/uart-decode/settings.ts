import { MOST_CHANNELS } from "../../lib/audio/formats/wav";
import { number, optional } from "../../lib/base/schema";
import { setting } from "../shared/settings";
import { SETTINGS as LINE } from "../uart-bits/settings";

export const SETTINGS = {
  ...LINE,
  channel: setting(number("Channel", { min: 1, max: MOST_CHANNELS, whole: true }), 1),
  sampleRate: setting(optional(number("Sample rate", { min: 1, max: 1e11 })), ""),
};
