import type { PortList } from "../../lib/ports/port-list";
import { messageOf } from "../../lib/base/words";
import { ask, fillSelect, type Option, showRowsBy } from "../shared/editor/forms";
import { asText, register } from "../shared/editor/register";
import { NO_PORT, SETTINGS } from "./settings";

function prepareForm(): void {
  const [address, list, tip] = [$("#node-config-input-address"), $("#tutti-board-ports"), $("#tutti-board-tip")];
  const look = async (): Promise<void> => {
    const { ports, problem } = (await ask<PortList>("ports")).serial;
    const options = ports.map((port): Option => [port.address, port.label]);
    fillSelect(
      list,
      [["", ports.length > 0 ? "Choose a board" : "None found"], ...options],
      asText(address.val()),
      `${asText(address.val())} (not listed)`,
    );
    if (problem) tip.text(problem);
  };
  const refresh = (): void => void look().catch((error: unknown) => tip.text(messageOf(error)));
  showRowsBy($("#node-config-input-kind"));
  list.on("change", () => address.val(asText(list.val())).trigger("change"));
  $("#tutti-board-refresh").on("click", refresh);
  refresh();
}

register({
  settings: SETTINGS,
  isConfig: true,
  isLab: true,
  configs: { rig: "audio-device" },
  checks: {
    address: (node, value) =>
      ($("#node-config-input-kind").val() ?? node.kind) === "serial" && !asText(value).trim() ? NO_PORT : undefined,
  },
  describe: ({ kind, address }) => (kind === "serial" ? asText(address) : "Mega 2560 (simulated)"),
  prepare: prepareForm,
});
