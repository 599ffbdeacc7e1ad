import type { EditorRED } from "node-red";
import { EXAMPLE_ADDRESSES } from "../../lib/ports/network-address";
import { OscPattern } from "../../lib/ports/osc-pattern";
import type { PortList } from "../../lib/ports/port-list";
import {
  addressProblem,
  isInterface,
  isKeyedRobot,
  isNetwork,
  isStringRobot,
  shortAddress,
  SIMULATED_DEVICES,
  simulatedName,
} from "../../lib/ports/port-spec";
import { messageOf } from "../../lib/base/words";
import { ask, fillSelect, type Option, showRowsBy } from "../shared/editor/forms";
import { prepareInstrument, saveInstrument } from "../shared/editor/instrument";
import { asText, type Edited, register } from "../shared/editor/register";
import { CREDENTIALS, SETTINGS } from "./settings";

declare const RED: EditorRED;

/** A login that is pasted with the address moves to the fields that Node-RED keeps out of the flow. */
function moveLogin(address: JQuery): void {
  const [, scheme, user, password = "", rest] =
    /^\s*(mqtts?:\/\/)([^:/@]+)(?::(.*))?@(.*)$/i.exec(asText(address.val())) ?? [];
  if (!user || addressProblem("mqtt", asText(address.val()).trim()) === undefined) return;
  const decoded = (text: string): string =>
    new URLSearchParams(`x=${text.replace(/[+&]/g, encodeURIComponent)}`).get("x") ?? "";
  $("#node-config-input-user").val(decoded(user));
  $("#node-config-input-password").val(decoded(password));
  address.val(`${scheme}${rest}`).trigger("change");
}

function chosenKind(node: Edited<typeof SETTINGS>): string {
  const editing = $("#node-config-input-kind");
  return asText(editing.length > 0 ? editing.val() : node.kind) || "simulated";
}

function prepareForm(node: Edited<typeof SETTINGS>): void {
  const [kind, address] = [$("#node-config-input-kind"), $("#node-config-input-address")];
  const [device, tip] = [$("#tutti-port-device"), $("#tutti-port-tip")];
  let found: PortList | string = "Looking for devices…";
  let shownKind = kind.val();
  const addresses = new Map<unknown, string>([["virtual", "Tutti"], ...Object.entries(EXAMPLE_ADDRESSES)]);

  const show = (): void => {
    const [chosen, typed] = [asText(kind.val()), asText(address.val())];
    const simulated = chosen === "simulated" ? simulatedName(typed) : undefined;
    $("#tutti-port-address").text(isNetwork(chosen) ? "Address" : "Port name");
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
  address.on("change", show).on("change", () => moveLogin(address));
  $("#tutti-port-refresh").on("click", () => void look());
  show();
  void look();
}

register({
  settings: SETTINGS,
  isConfig: true,
  configs: { instrument: "string-instrument" },
  checks: {
    address: (node, value) => addressProblem(chosenKind(node), asText(value).trim()),
    oscPattern(node, value) {
      try {
        if (chosenKind(node) === "osc" && asText(value).trim()) new OscPattern(asText(value).trim());
        return undefined;
      } catch (error) {
        return messageOf(error);
      }
    },
  },
  describe({ kind, address }) {
    const simulated = (kind ?? "simulated") === "simulated" && simulatedName(asText(address));
    return simulated ? `${SIMULATED_DEVICES[simulated]} (simulated)` : shortAddress(asText(kind), asText(address));
  },
  prepare: prepareForm,
  save: () => saveInstrument("node-config-input"),
});
Object.assign(RED.nodes.getType("midi-port"), { credentials: CREDENTIALS });
