import { register } from "../shared/editor/register";
import { SETTINGS } from "./settings";

register({
  settings: SETTINGS,
  configs: {
    bassPort: "midi-port",
    drumsPort: "midi-port",
    synthPort: "midi-port",
    keyboardPort: "midi-port",
    microphone: "audio-device",
  },
  outputs: ["to the page"],
  formerOutputs: [
    "bass",
    "visitors' bass",
    "bass, uncompensated",
    "drums",
    "synth",
    "synth, uncompensated",
    "to the page",
  ],
  prepare(node) {
    $("#tutti-show-wired").toggle((node as { outputs?: number }).outputs !== 1);
  },
  describe: () => "show control",
});
