import { type Arm, type Drum, DRUMBOT_ARMS, MOST_ARMS } from "../../lib/profiles/drum-kit";
import { drumName } from "../../lib/midi/names";
import { problemWith, toNumber } from "../../lib/base/schema";
import { fillSelect, type Option } from "../shared/editor/forms";
import { asText, register } from "../shared/editor/register";
import { ROBOT_NOTE, SETTINGS } from "./settings";

const NEW_DRUM: Drum = { songNote: 49, robotNote: 49 };

const DRUM_OPTIONS = Array.from({ length: 128 }, (_, note): Option => [
  String(note),
  `${drumName(note) ?? "Note"} (${note})`,
]);

function addDrum(row: JQuery, drum: Partial<Drum>): void {
  const { songNote, robotNote } = { ...NEW_DRUM, ...drum };
  const select = $('<select class="tutti-song-note" aria-label="Drum in the song" style="flex: 1; min-width: 0">');
  fillSelect(select, DRUM_OPTIONS, String(songNote));
  const input = $('<input type="text" class="tutti-robot-note" aria-label="Robot note" style="width: 60px">').val(
    robotNote,
  );
  input
    .on("input", () => input.toggleClass("input-error", problemWith(ROBOT_NOTE, input.val()) !== undefined))
    .trigger("input");
  row.css({ display: "flex", alignItems: "center", gap: "8px" }).append(select, "<span>sends note</span>", input);
}

function addArm(number: number, arm: Partial<Arm> | undefined): void {
  const section = $('<div class="form-row tutti-arm">').appendTo("#tutti-arms");
  const box = $('<input type="checkbox" style="width: auto; margin: 0 6px 0 0">').prop(
    "checked",
    String(arm?.enabled) !== "false",
  );
  $('<label style="width: auto">').text(`Arm ${number} is on`).prepend(box).appendTo(section);
  const list = $("<ol>").appendTo(section);
  list.editableList<Partial<Drum>>({
    addButton: "add a drum",
    removable: true,
    scrollOnAdd: false,
    addItem: (row, _index, drum) => addDrum(row, drum),
  });
  for (const drum of arm?.drums ?? []) list.editableList("addItem", { ...drum });
}

/** What is not a number is kept as typed, so that the node shows as misconfigured and nothing is lost. */
function readNote(row: HTMLElement, selector: string): number | string {
  const typed = asText($(row).find(selector).val());
  return Number.isNaN(toNumber(typed)) ? typed : toNumber(typed);
}

register({
  settings: SETTINGS,
  outputs: ["note-ons for DrumBot"],
  describe: () => "drumbot map",
  prepare({ arms }) {
    const given = (Array.isArray(arms) ? arms : DRUMBOT_ARMS) as Partial<Arm>[];
    for (let index = 0; index < MOST_ARMS; index++) addArm(index + 1, given[index]);
  },
  save(node) {
    const arms = $(".tutti-arm")
      .toArray()
      .map((section) => ({
        enabled: $(section).find("input:checkbox").is(":checked"),
        drums: $(section)
          .find("li")
          .toArray()
          .map((row) => ({
            songNote: readNote(row, ".tutti-song-note"),
            robotNote: readNote(row, ".tutti-robot-note"),
          })),
      }));
    while (arms.at(-1)?.drums.length === 0) arms.pop();
    node.arms = arms;
  },
});
