import { messageOf } from "../../lib/base/words";
import { noteName } from "../../lib/midi/names";
import { describedKeyProfile, keysInWords } from "../../lib/profiles/described-keys";
import { fillSelect, type Option, showRowsBy } from "../shared/editor/forms";
import { asText, register } from "../shared/editor/register";
import { orFallback, parseSettings } from "../shared/settings";
import { SETTINGS } from "./settings";

const NOTES = Array.from({ length: 128 }, (_, note): Option => [String(note), `${noteName(note)} (${note})`]);

const input = (key: string): JQuery => $(`#node-config-input-${key}`);

function summary(): string {
  const typed = Object.fromEntries(Object.keys(SETTINGS).map((key) => [key, input(key).val()] as const));
  try {
    return keysInWords(describedKeyProfile(parseSettings(SETTINGS, { ...typed, pedal: false })));
  } catch (error) {
    return messageOf(error);
  }
}

register({
  settings: SETTINGS,
  isConfig: true,
  describe: () => "Your instrument",
  prepare(node) {
    for (const key of ["lowest", "highest"] as const)
      fillSelect(input(key), NOTES, asText(orFallback(SETTINGS[key], node[key])));
    showRowsBy(input("layout"));
    const show = (): void => void $("#tutti-instrument-tip").text(summary());
    input("layout").closest("form").on("change input", show);
    show();
  },
});
