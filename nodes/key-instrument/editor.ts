import { describedKeyProfile, keysInWords } from "../../lib/profiles/described-keys";
import { NOTE_OPTIONS, showSummary } from "../shared/editor/description";
import { fillSelect, showRowsBy } from "../shared/editor/forms";
import { asText, register } from "../shared/editor/register";
import { orFallback, parseSettings } from "../shared/settings";
import { SETTINGS } from "./settings";

const input = (key: string): JQuery => $(`#node-config-input-${key}`);

const show = (): void =>
  showSummary(SETTINGS, (typed) =>
    keysInWords(describedKeyProfile(parseSettings(SETTINGS, { ...typed, pedal: false }))),
  );

register({
  settings: SETTINGS,
  isConfig: true,
  describe: () => "Your instrument",
  prepare(node) {
    for (const key of ["lowest", "highest"] as const)
      fillSelect(input(key), NOTE_OPTIONS, asText(orFallback(SETTINGS[key], node[key])));
    showRowsBy(input("layout"));
    input("layout").closest("form").on("change input", show);
    show();
  },
});
