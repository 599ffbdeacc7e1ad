import { register } from "../shared/editor/register";
import { SETTINGS } from "./settings";

register("mechbass-dispatch", {
  settings: SETTINGS,
  outputs: ["MIDI messages, a channel per string"],
  describe: () => "mechbass dispatch",
});
