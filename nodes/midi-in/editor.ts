import { asText, portLabel, register } from "../shared/editor/register";
import { TYPE_LABELS } from "../../lib/midi/names";
import { SETTINGS } from "./settings";

register({
  settings: SETTINGS,
  ports: ["port"],
  inputs: 0,
  outputs: ["MIDI messages"],
  describe: ({ port }) => portLabel(port) || "midi in",
  prepare() {
    const [stored, boxes] = [$("#node-input-types"), $("#tutti-types")];
    const ticked = asText(stored.val()).split(/[\s,]+/);
    for (const [type, label] of Object.entries(TYPE_LABELS)) {
      const box = $('<input type="checkbox" style="width: auto; margin: 0 6px 0 0">')
        .val(type)
        .prop("checked", ticked.includes(type));
      $('<label style="width: auto; margin: 0 0 2px">').text(label).prepend(box).appendTo(boxes);
    }
    boxes.on("change", () => {
      stored
        .val(
          boxes
            .find("input:checked")
            .toArray()
            .map((box) => $(box).val())
            .join(","),
        )
        .trigger("change");
    });
  },
});
