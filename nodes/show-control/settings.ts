import { MOST_LIVE_CHANNELS } from "../../lib/audio/recordings/take";
import { number, text } from "../../lib/base/schema";
import { COMMON, setting } from "../shared/settings";

export const SETTINGS = {
  ...COMMON,
  band: setting(text("The band"), ""),
  /** These three are for a show that is wired to its instruments by outputs of its own. */
  bassPort: setting(text("The bass's port"), ""),
  drumsPort: setting(text("The drums' port"), ""),
  synthPort: setting(text("The synth's port"), ""),
  /** Blank leaves visitors the keyboard on the screen. */
  keyboardPort: setting(text("The keyboard's port"), ""),
  /** An audio device. Blank, the show does not listen. */
  microphone: setting(text("The microphone"), ""),
  microphoneInput: setting(number("The microphone's input", { min: 1, max: MOST_LIVE_CHANNELS, whole: true }), 1),
  file: setting(text("The show's file"), "show.json"),
};
