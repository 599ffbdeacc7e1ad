import { prepareKeyInstrument, saveInstrument } from "../shared/editor/instrument";
import { register } from "../shared/editor/register";
import { SETTINGS } from "./settings";

register({
  settings: SETTINGS,
  isLab: true,
  configs: { instrument: "key-instrument" },
  outputs: ["MIDI for the instrument", "the score, when it has been played"],
  describe: () => "test keys",
  prepare: (node) => void prepareKeyInstrument(node),
  save: () => saveInstrument("node-input"),
});
