import type { AudioDeviceList } from "../../lib/audio/live/device-list";
import { type Parameter, readRig, type RigName, RIGS } from "../../lib/sim/audio/rigs";
import { isRecord, messageOf } from "../../lib/base/words";
import { ask, fillSelect, type Option, readFields, showRowsBy } from "../shared/editor/forms";
import { asText, type Edited, register } from "../shared/editor/register";
import { SETTINGS } from "./settings";

const rigOf = (name: unknown): RigName => (Object.hasOwn(RIGS, asText(name)) ? (name as RigName) : "pad");

function parameterRow(key: string, parameter: Parameter, value: unknown): JQuery {
  const [id, shown] = [`tutti-rig-${key}`, asText(value ?? parameter.fallback)];
  const input = $(
    "options" in parameter ? '<select style="width: 70%">' : '<input type="text" data-number style="width: 100px">',
  );
  if ("options" in parameter)
    fillSelect(
      input,
      parameter.options.map((option) => [option, option]),
      shown,
    );
  return $('<div class="form-row">').append(
    $("<label>").attr("for", id).text(parameter.label),
    " ",
    input.attr({ id, "data-key": key, placeholder: parameter.fallback }).val(shown),
    $("<span>").text("unit" in parameter ? ` ${parameter.unit}` : ""),
  );
}

function prepareRig(node: Edited<typeof SETTINGS>): void {
  const [rig, rows] = [$("#node-config-input-rig"), $("#tutti-rig-parameters")];
  let values = isRecord(node.parameters) ? node.parameters : {};
  fillSelect(
    rig,
    Object.entries(RIGS).map(([name, { label }]) => [name, label]),
    rigOf(node.rig),
  );
  const show = (): void => {
    const { parameters, channels } = RIGS[rigOf(rig.val())];
    values = { ...values, ...readFields(rows) };
    rows.empty().append(Object.entries<Parameter>(parameters).map(([key, one]) => parameterRow(key, one, values[key])));
    $("#tutti-rig-ports").toggle(rig.val() === "microphones");
    $("#tutti-rig-tip").text(channels.map((what, index) => `Channel ${index + 1} is ${what}.`).join(" "));
  };
  rig.on("change", show);
  show();
}

function prepareCards(node: Edited<typeof SETTINGS>): void {
  const show = (found: AudioDeviceList): void => {
    for (const way of ["input", "output"] as const) {
      const select = $(`#node-config-input-${way}`);
      const chosen = asText(select.val() ?? node[way]);
      const options = found[`${way}s`].map(({ address, label }): Option => [address, label]);
      fillSelect(select, [["", "The system's default"], ...options], chosen, `${chosen} (not listed)`);
    }
    $("#tutti-card-tip").text(
      found.problem ?? "Choose the card itself: a default device may resample. The output plays test signals.",
    );
  };
  const look = (): void =>
    void ask<AudioDeviceList>("audio-devices").then(show, (error: unknown) =>
      show({ inputs: [], outputs: [], problem: messageOf(error) }),
    );
  show({ inputs: [], outputs: [], problem: "Looking for sound cards…" });
  $("#tutti-card-refresh").on("click", look);
  look();
}

register({
  settings: SETTINGS,
  isConfig: true,
  isLab: true,
  configs: { firstPort: "midi-port", secondPort: "midi-port" },
  checks: {
    parameters(node, value) {
      try {
        if (node.kind !== "live") readRig(rigOf(node.rig), isRecord(value) ? value : {});
        return undefined;
      } catch (error) {
        return messageOf(error);
      }
    },
  },
  describe: ({ kind, rig, input }) =>
    kind === "live" ? asText(input) || "Default sound card" : `${RIGS[rigOf(rig)].label} (simulated)`,
  prepare(node) {
    showRowsBy($("#node-config-input-kind"));
    prepareRig(node);
    prepareCards(node);
  },
  save(node) {
    node.parameters = readFields($("#tutti-rig-parameters"));
  },
});
