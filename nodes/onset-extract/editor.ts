import { type Constants, CONSTANTS, type Method, SOUND_METHODS } from "../../lib/audio/detectors/tracks";
import { fillSelect, listOf, type Option, readList } from "../shared/editor/forms";
import { asText, register } from "../shared/editor/register";
import { SETTINGS } from "./settings";

const METHODS: [Method, string][] = [
  ["edge", "edge: a trigger, between samples"],
  ["trigger", "trigger: a trigger, as Schultz did"],
  ["fsr", "fsr: a force sensor"],
  ["note", "note: music, even as notes ring on"],
  ["audio", "audio: a sound that follows silence"],
  ["peak", "peak: a key strike or a click"],
  ["impulse", "impulse: a test signal"],
];
const CONSTANT_LABELS: [keyof Constants, string][] = [
  ["threshold", "threshold"],
  ["release", "release"],
  ["smoothMs", "smooth (ms)"],
  ["rearmMs", "rearm (ms)"],
];
const DIRECTIONS: Option[] = [
  ["", "find it"],
  ["up", "up"],
  ["down", "down"],
];

const labelled = (text: string, input: JQuery, style: string): JQuery =>
  $(`<label style="width: auto; margin: 0; font-size: 12px; ${style}">`).append(
    $("<div>").text(text),
    input.css("width", "100%"),
  );

function addTrack(row: JQuery, track: Record<string, unknown>, index: number): void {
  const field = (key: string, value: unknown): JQuery =>
    $('<input type="text">').attr("data-key", key).val(asText(value));
  const [method, polarity] = [$('<select data-key="method">'), $('<select data-key="polarity">')];
  fillSelect(method, METHODS, asText(track.method) || "edge");
  fillSelect(polarity, DIRECTIONS, asText(track.polarity).replace("auto", ""));
  const constants = CONSTANT_LABELS.map(([key, text]) => {
    const input = field(key, track[key]).attr("data-number", "");
    return { key, input, label: labelled(text, input, "flex: 0 0 80px") };
  });
  const direction = labelled("direction", polarity, "flex: 0 0 90px");
  const line = (): JQuery => $('<div style="display: flex; gap: 6px; margin-bottom: 4px">').appendTo(row);
  line().append(
    labelled("name", field("name", track.name ?? `track ${index + 1}`), "flex: 2; min-width: 0"),
    labelled("channel", field("channel", track.channel ?? index + 1).attr("data-number", ""), "flex: 0 0 52px"),
    labelled("method", method, "flex: 5; min-width: 0"),
  );
  line().append(
    constants.map(({ label }) => label),
    direction,
  );

  const showConstants = (): void => {
    const defaults = (CONSTANTS as Partial<Record<string, Partial<Constants>>>)[asText(method.val())] ?? {};
    for (const { key, input, label } of constants) {
      label.toggle(key in defaults);
      input.attr("placeholder", defaults[key] ?? "");
    }
    direction.toggle(!SOUND_METHODS.includes(asText(method.val())));
  };
  method.on("change", () => {
    for (const { input } of constants) input.val("");
    showConstants();
  });
  showConstants();
}

register({
  settings: SETTINGS,
  isLab: true,
  outputs: ["each track's onsets and offsets"],
  describe: () => "onset extract",
  prepare: ({ tracks }) => listOf($("#tutti-tracks"), "add a track", tracks ?? SETTINGS.tracks.fallback, addTrack),
  save(node) {
    node.tracks = readList($("#tutti-tracks"));
  },
});
