import { PARAMETERS, RIG_NAME } from "../../lib/sim/audio/rigs";
import { MOST_LIVE_CHANNELS } from "../../lib/audio/recordings/take";
import { SAMPLE_RATES } from "../../lib/audio/formats/wav";
import { choice, number, optional, text } from "../../lib/base/schema";
import { COMMON, setting } from "../shared/settings";

export const SETTINGS = {
  ...COMMON,
  kind: setting(choice("Kind", ["simulated", "live"]), "simulated"),
  rig: setting(RIG_NAME, "pad"),
  parameters: setting(PARAMETERS, {}),
  /** The simulated ports that the rig "microphones" hears. */
  firstPort: setting(text("First port"), ""),
  secondPort: setting(text("Second port"), ""),
  /** Blank is the system's default. */
  input: setting(text("Input"), ""),
  output: setting(text("Output"), ""),
  sampleRate: setting(optional(number("Rate", SAMPLE_RATES)), ""),
  channels: setting(optional(number("Channels", { min: 1, max: MOST_LIVE_CHANNELS, whole: true })), ""),
};
