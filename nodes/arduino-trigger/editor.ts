import { showRowsBy } from "../shared/editor/forms";
import { asText, register } from "../shared/editor/register";
import { SETTINGS } from "./settings";

const LABELS = new Map([
  ["bytes", "send a message"],
  ["listen", "listen"],
  ["open", "open the board"],
  ["stop", "stop listening"],
]);

register({
  settings: SETTINGS,
  isLab: true,
  configs: { board: "arduino-board" },
  needs: ["board"],
  outputs: ["when it is done, or listening", "progress"],
  describe: ({ action }) => LABELS.get(asText(action)) ?? "send notes",
  prepare: () => showRowsBy($("#node-input-action")),
});
