import { EDGES } from "../../lib/measure/pairing/measures";
import { fillSelect, listOf, readList, showRowsBy } from "../shared/editor/forms";
import { asText, register } from "../shared/editor/register";
import { SETTINGS } from "./settings";

function addMeasure(row: JQuery, measure: Record<string, unknown>): void {
  const field = (key: string, placeholder: string): JQuery =>
    $('<input type="text" style="flex: 1; min-width: 0">')
      .attr({ "data-key": key, placeholder, "aria-label": placeholder })
      .val(asText(measure[key]));
  const line = (text: string): JQuery =>
    $('<div style="display: flex; gap: 6px; align-items: center; margin-bottom: 4px">')
      .append($('<span style="width: 44px">').text(text))
      .appendTo(row);
  line("Name").append(field("name", "what to call it"));
  for (const [end, text] of [
    ["from", "From"],
    ["to", "To"],
  ] as const) {
    const edge = $('<select style="width: 110px">').attr("data-key", `${end}Edge`);
    fillSelect(
      edge,
      EDGES.map((one) => [one, `the ${one}`]),
      asText(measure[`${end}Edge`]) || "onset",
    );
    line(text).append(edge, "of", field(end, "a track's name"));
  }
}

register({
  settings: SETTINGS,
  isLab: true,
  outputs: ["latencies, by measure"],
  describe: () => "onset pair",
  prepare({ measures }) {
    listOf($("#tutti-measures"), "add a measure", measures, addMeasure);
    showRowsBy($("#node-input-preset"));
  },
  save(node) {
    node.measures = readList($("#tutti-measures"));
  },
});
