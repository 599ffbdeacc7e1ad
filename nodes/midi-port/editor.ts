import type { PortList } from "../../lib/ports/port-list";
import {
  addressProblem,
  isInterface,
  isKeyedRobot,
  isStringRobot,
  SIMULATED_DEVICES,
  simulatedName,
} from "../../lib/ports/port-spec";
import { messageOf } from "../../lib/base/words";
import { ask, fillSelect, type Option, showRowsBy } from "../shared/editor/forms";
import { prepareInstrument, saveInstrument } from "../shared/editor/instrument";
import { asText, type Edited, register } from "../shared/editor/register";
import { SETTINGS } from "./settings";

function prepareForm(node: Edited<typeof SETTINGS>): void {
  const [kind, address] = [$("#node-config-input-kind"), $("#node-config-input-address")];
  const [device, tip] = [$("#tutti-port-device"), $("#tutti-port-tip")];
  let found: PortList | string = "Looking for devices…";
  let shownKind = kind.val();
  const addresses = new Map<unknown, string>([["virtual", "Tutti"]]);

  const show = (): void => {
    const [chosen, typed] = [asText(kind.val()), asText(address.val())];
    const simulated = chosen === "simulated" ? simulatedName(typed) : undefined;
    $("#tutti-port-robot").toggle(isStringRobot(simulated));
    $("#tutti-port-keyed").toggle(isKeyedRobot(simulated));
    $("#tutti-port-worn").toggle(isStringRobot(simulated) || isKeyedRobot(simulated));
    $("#tutti-port-interface").toggle(isInterface(simulated));
    if (chosen === "simulated") fillSelect(device, Object.entries(SIMULATED_DEVICES), simulated ?? typed);
    if (chosen !== "os" && chosen !== "serial") return;
    const { ports, problem } = typeof found === "string" ? { ports: [], problem: found } : found[chosen];
    const options = ports.map((port): Option => [port.address, port.label]);
    fillSelect(
      device,
      [["", ports.length > 0 ? "Choose a device" : "None found"], ...options],
      typed,
      `${typed} (not listed)`,
    );
    tip.text(problem ?? "Not in the list? Plug it in and look again, or type its name.");
  };
  const look = async (): Promise<void> => {
    found = await ask<PortList>("ports").catch(messageOf);
    show();
  };

  prepareInstrument("node-config-input", node, [["", "As the device says"]]);
  showRowsBy(kind);
  kind.on("change", () => {
    addresses.set(shownKind, asText(address.val()));
    shownKind = kind.val();
    address.val(addresses.get(shownKind) ?? "").trigger("change");
  });
  device.on("change", () => address.val(asText(device.val())).trigger("change"));
  address.on("change", show);
  $("#tutti-port-refresh").on("click", () => void look());
  show();
  void look();
}

register({
  settings: SETTINGS,
  isConfig: true,
  configs: { instrument: "string-instrument" },
  checks: {
    address(node, value) {
      const editing = $("#node-config-input-kind");
      const kind = asText(editing.length > 0 ? editing.val() : node.kind) || "simulated";
      return addressProblem(kind, asText(value).trim());
    },
  },
  describe({ kind, address }) {
    const simulated = (kind ?? "simulated") === "simulated" && simulatedName(asText(address));
    return simulated ? `${SIMULATED_DEVICES[simulated]} (simulated)` : asText(address);
  },
  prepare: prepareForm,
  save: () => saveInstrument("node-config-input"),
});
