/** The form of "Add an instrument". */
import { messageOf } from "../../../lib/base/words";
import { drumName, noteName } from "../../../lib/midi/names";
import type { PortList } from "../../../lib/ports/port-list";
import { ask, fillSelect, type Option } from "../../shared/editor/forms";
import { asText } from "../../shared/editor/register";
import { allNodes, chainsOnlyOf, deploy, edit, editedMembers, EDITOR, fedBy } from "./edited-flows";
import { type Answers, type FlowNode, type KindName, KINDS, limitsOf, newChain } from "./new-chain";

const TAB = "Band";
const [FIRST_ROW_Y, ROW_PX] = [60, 80];
const NOTES = Array.from({ length: 128 }, (_, note): Option => [String(note), `${noteName(note)} (${note})`]);
const OTHER_PORTS: Option[] = [
  ["serial ", "A serial device that is not listed"],
  ["os ", "A MIDI device that is not listed"],
  ["virtual ", "A program on this computer"],
  ["osc ", "The network, by OSC"],
  ["mqtt ", "The network, by MQTT"],
  ["simulated ", "None yet: simulate it"],
];

const ADDRESSES: Record<string, string | undefined> = {
  serial: "Such as /dev/ttyUSB0 or COM3",
  os: "Its name",
  virtual: "A name for the program to pick",
  osc: "host:port",
  mqtt: "mqtt://host:port/topic",
};

/** The words in `when` are kinds and the states of other answers, any of which shows the row. */
const row = (when: string, label: string, control: string): string =>
  `<label data-when="${when}" style="margin: 0 0 8px"><span style="display: block">${label}</span>${control}</label>`;
const select = (key: string): string => `<select data-key="${key}" style="width: 100%; margin: 0"></select>`;
const input = (key: string, placeholder = ""): string =>
  `<input type="text" data-key="${key}" placeholder="${placeholder}" style="width: 100%; margin: 0; box-sizing: border-box; height: 34px" />`;

const FORM = `<form aria-label="Add an instrument">
  <h4>1. Kind</h4>
  ${row("", "What is it?", select("kind"))}${row("", "Name", input("name"))}
  <h4>2. Port <button type="button" class="red-ui-button red-ui-button-small" data-do="look" style="float: right">Look again</button></h4>
  ${row("", "Plugged into", select("port"))}
  ${row("unlisted", "Device", input("address"))}
  ${row("serial", "Baud rate, as in its sketch", input("baud"))}
  <h4 data-when="bars piano drums strings synth">3. Range</h4>
  ${row("bars piano", "Keys", select("layout"))}
  ${row("ranged", "Lowest note", select("lowest"))}${row("ranged", "Highest note", select("highest"))}
  ${row("listed drums", "Notes, in the order of its outputs", input("notes", "Such as C5, D5, G5"))}
  ${row("bars piano drums", "Note number of its first output", input("firstOutput", "Blank if each answers to its own note"))}
  ${row("bars piano drums", "MIDI channel", input("channel"))}
  <details data-when="bars piano drums" style="margin-bottom: 8px">
    <summary style="cursor: pointer">Limits that protect its coils</summary>
    ${row("", "Longest that a coil is on, in ms", input("longestMs"))}${row("", "Most coils on at once", input("mostAtOnce"))}
    ${row("", "Most of the time that one is on, in %", input("dutyPercent"))}
  </details>
  ${row("strings", "Open strings, from channel 1 up", input("openNotes"))}${row("strings", "Frets", input("frets"))}
  ${row("synth", "It plays any note. Its latency in ms, if known", input("deviceMs"))}
  <label data-when="replaces"><input type="checkbox" checked style="margin: 0 6px 0 0" /><span data-leaving></span></label>
  <p role="alert" style="color: var(--red-ui-text-color-error)"></p>
  <button type="submit" class="red-ui-button primary">Add and deploy</button>
  <button type="button" class="red-ui-button" data-do="cancel">Cancel</button>
</form>`;

/** That of the band's other waits, so that the newcomer is in time with them. */
function groupIn(nodes: readonly FlowNode[]): string {
  const players = nodes.filter(({ type, band }) => (type === "band-member" || type === "show-control") && !band);
  const waits = players
    .flatMap(({ id }) => fedBy(nodes, id))
    .filter(({ type, mode }) => type === "delay-to-total" && mode === "auto");
  return asText(waits[0]?.group) || "ensemble";
}

/** Gives the id of its `band-member`. */
function addMember(answers: Answers, replacesSimulated: boolean): string {
  const nodes = allNodes();
  const members = editedMembers(nodes);
  const leaving = chainsOnlyOf(replacesSimulated ? members.filter(({ isSimulated }) => isSimulated) : [], members);
  const known = nodes.find(
    ({ type, label, disabled, locked }) => type === "tab" && label === TAB && !disabled && !locked,
  );
  const tab = known ?? {
    id: EDITOR.nodes.id(),
    type: "tab",
    label: TAB,
    info: "Each row is one instrument, which the Show plays.",
  };
  const y =
    Math.max(FIRST_ROW_Y - ROW_PX, ...nodes.filter(({ z }) => z === tab.id).map((node) => Number(node.y) || 0)) +
    ROW_PX;
  const others = nodes.filter(({ id }) => !leaving.includes(id));
  const chain = newChain(answers, { tab: tab.id, y, group: groupIn(nodes), others, newId: () => EDITOR.nodes.id() });
  // The editor puts new nodes on the tab that it is showing.
  if (known) EDITOR.workspaces.show(tab.id);
  edit(new Map(leaving.map((id) => [id, { d: true }])), known ? chain : [tab, ...chain]);
  EDITOR.workspaces.show(tab.id);
  void deploy();
  return chain[0]?.id ?? "";
}

/** `closed` is given the new member's id, unless the form was cancelled. */
export function addForm(closed: (id?: string) => void): JQuery {
  const form = $(FORM);
  const field = (key: string): JQuery => form.find(`[data-key=${key}]`);
  const value = (key: string): string => asText(field(key).val());
  const simulated = editedMembers().filter(({ isSimulated }) => isSimulated);
  const port = (): { portKind: string; listed: string } => {
    const [portKind = "", ...words] = value("port").split(" ");
    return { portKind, listed: words.join(" ") };
  };
  const replaces = (): boolean => simulated.length > 0 && !["", "simulated"].includes(port().portKind);

  const showRows = (): void => {
    const [{ portKind, listed }, kind] = [port(), value("kind")];
    const layout = ["bars", "piano"].includes(kind) && (value("layout") === "listed" ? "listed" : "ranged");
    const states = ["", kind, portKind, layout, ADDRESSES[portKind] && !listed && "unlisted", replaces() && "replaces"];
    field("address").attr("placeholder", ADDRESSES[portKind] ?? "");
    form
      .find("[data-when]")
      .each((_, one) => void $(one).toggle((one.dataset.when ?? "").split(" ").some((word) => states.includes(word))));
  };
  const startFromKind = (): void => {
    const kind = KINDS[value("kind") as KindName];
    const keys = "keys" in kind ? kind.keys : undefined;
    const notes = keys?.keys.map(({ note }) => note) ?? [];
    field("name").val(kind.name);
    field("lowest").val(notes[0] ?? 0);
    field("highest").val(notes.at(-1) ?? 0);
    field("notes").val(keys?.drums ? notes.map((note) => drumName(note) ?? note).join(", ") : "");
    field("channel").val(keys?.channel ?? 1);
    for (const [key, limit] of Object.entries(keys ? limitsOf(keys) : {})) field(key).val(limit);
  };
  const look = async (): Promise<void> => {
    const found = await ask<PortList>("ports").catch(
      (error: unknown) => void form.find("[role=alert]").text(messageOf(error)),
    );
    const listed = (["serial", "os"] as const).flatMap((kind) =>
      (found?.[kind].ports ?? []).map(({ address, label }): Option => [`${kind} ${address}`, label]),
    );
    fillSelect(
      field("port"),
      [["", listed.length > 0 ? "Choose a device" : "No device was found"], ...listed, ...OTHER_PORTS],
      value("port"),
    );
  };

  fillSelect(
    field("kind"),
    Object.entries(KINDS).map(([key, { label }]): Option => [key, label]),
    "bars",
  );
  fillSelect(field("port"), [["", "Looking for devices…"], ...OTHER_PORTS], "");
  fillSelect(
    field("layout"),
    [
      ["chromatic", "Every note in a range"],
      ["naturals", "The white keys in a range"],
      ["listed", "Notes that I list"],
    ],
    "chromatic",
  );
  for (const key of ["lowest", "highest"]) fillSelect(field(key), NOTES, "0");
  for (const [key, start] of Object.entries({ baud: 31250, openNotes: "E4, B3, G3, D3", frets: 12, deviceMs: 0 }))
    field(key).val(start);
  form.find("[data-leaving]").text(`Switch off the simulated ${simulated.map(({ name }) => name).join(", ")}`);
  field("kind").on("change", startFromKind);
  form.on("change", showRows);
  form.find("[data-do=look]").on("click", () => void look());
  form.find("[data-do=cancel]").on("click", () => closed());
  form.on("submit", (event) => {
    event.preventDefault();
    const typed = Object.fromEntries(
      form
        .find("[data-key]")
        .toArray()
        .map((one) => [one.dataset.key ?? "", asText($(one).val()).trim()]),
    );
    const { portKind, listed } = port();
    try {
      const answers = { ...typed, portKind, address: portKind ? listed || value("address") : "" } as Answers;
      closed(addMember(answers, replaces() && form.find(":checkbox").is(":checked")));
    } catch (error) {
      form.find("[role=alert]").text(messageOf(error));
    }
  });
  startFromKind();
  showRows();
  void look();
  return form;
}
