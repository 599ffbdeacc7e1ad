import { keysInWords } from "../../lib/profiles/described-keys";
import { BUILT_IN_KEY_PROFILES } from "../../lib/profiles/shipped-key-profiles";
import { prepareKeyInstrument, saveInstrument } from "../shared/editor/instrument";
import { asText, portLabel, register } from "../shared/editor/register";
import { SETTINGS } from "./settings";

register({
  settings: SETTINGS,
  configs: { instrument: "key-instrument" },
  outputs: ["MIDI messages, within the coils' limits"],
  describe: ({ profile, instrument }) =>
    portLabel(instrument) || (BUILT_IN_KEY_PROFILES.get(asText(profile))?.name ?? "key dispatch"),
  prepare(node) {
    const source = prepareKeyInstrument(node);
    const showTip = (): void => {
      const profile = BUILT_IN_KEY_PROFILES.get(asText(source.val()));
      $("#tutti-keys-tip")
        .text(profile ? `${keysInWords(profile)} Check these against your own coils.` : "")
        .toggle(profile !== undefined);
    };
    source.on("change", showTip);
    showTip();
  },
  save: () => saveInstrument("node-input"),
});
