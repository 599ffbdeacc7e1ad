import { AUDIO_ACCEPT } from "../../lib/audio/formats/extensions";
import { messageOf } from "../../lib/base/words";
import { ask, fillSelect, type Option, showRowsBy, upload } from "../shared/editor/forms";
import { asText, type Edited, register } from "../shared/editor/register";
import { SETTINGS } from "./settings";

const linesOf = (file: unknown): string[] =>
  (Array.isArray(file) ? file.map(asText) : asText(file).split("\n")).filter(Boolean);

function prepareForm(node: Edited<typeof SETTINGS>): void {
  const [file, recordingList, picker, tip] = [
    $("#node-input-file"),
    $("#tutti-recordings"),
    $("#tutti-recording-picker"),
    $("#tutti-recording-tip"),
  ];
  const showFailure = (error: unknown): void => void tip.text(messageOf(error));
  const listRecordings = async (): Promise<void> => {
    const names = (await ask<string[]>("recordings")).map((name): Option => [name, name]);
    fillSelect(recordingList, [["", names.length > 0 ? "Choose one" : "None yet"], ...names], "");
  };
  const add = async (chosen: File[]): Promise<void> => {
    const names: string[] = [];
    for (const one of chosen.sort((a, b) => a.name.localeCompare(b.name, undefined, { numeric: true }))) {
      tip.text(`Copying "${one.name}"…`);
      names.push(await upload("recordings", one));
    }
    file.val(names.join("\n")).trigger("change");
    tip.text(names.length > 1 ? "Added. The first line is channel 1; reorder the lines if need be." : "Added.");
    await listRecordings();
  };

  showRowsBy($("#node-input-action"));
  file.val(linesOf(node.file).join("\n"));
  recordingList.on("change", () => {
    if (recordingList.val()) file.val(asText(recordingList.val())).trigger("change");
  });
  $("#tutti-recording-add").on("click", () => picker.trigger("click"));
  picker.attr("accept", AUDIO_ACCEPT).on("change", () => {
    const chosen = Array.from((picker.get(0) as HTMLInputElement).files ?? []);
    if (chosen.length > 0)
      add(chosen)
        .catch(showFailure)
        .finally(() => picker.val(""));
  });
  listRecordings().catch(showFailure);
}

function describe({ action, file }: Edited<typeof SETTINGS>): string {
  if (action === "record") return "record";
  if (action === "start" || action === "stop") return `${action} recording`;
  const [first, ...rest] = linesOf(file);
  return first === undefined
    ? "audio capture"
    : rest.length > 0
      ? `${rest.length + 1} tracks`
      : first.replace(/^.*[\\/]/, "");
}

register({
  settings: SETTINGS,
  isLab: true,
  configs: { device: "audio-device" },
  outputs: ["the recording", "when recording has begun", "levels"],
  describe,
  prepare: prepareForm,
});
