/** The Band sidebar: who is in the band, and the way to add, test, calibrate and remove an instrument. */
import { messageOf } from "../../../lib/base/words";
import { MOST_MEMBERS } from "../../../lib/play/band/member";
import { ask } from "../../shared/editor/forms";
import { asText } from "../../shared/editor/register";
import { addForm } from "./add-form";
import { aimCalibration } from "./aim-calibration";
import { allNodes, chainsOnlyOf, deploy, edit, type EditedMember, editedMembers, EDITOR } from "./edited-flows";

const ID = "tutti-band";
const NOT_HEARD = "If it was silent or wrong, check its power, and its channel, baud rate and notes.";

const button = (label: string, press: () => void): JQuery =>
  $('<button type="button" class="red-ui-button" style="margin: 4px 4px 0 0">').text(label).on("click", press);

function openConfig(id: unknown): void {
  const node = EDITOR.nodes.node(asText(id));
  if (node) EDITOR.editor.editConfig("", node.type, node.id);
}

function detailsOf(member: EditedMember, isNew: boolean): JQuery {
  const said = $('<p role="status" style="margin: 8px 0 0">');
  const tryTo = (act: () => Promise<string> | string) => (): void =>
    void Promise.resolve()
      .then(act)
      .catch(messageOf)
      .then((text) => said.text(text));
  const test = (note: string): (() => void) =>
    tryTo(async () => {
      const { played } = await ask<{ played: string }>(`band/test?node=${encodeURIComponent(member.id)}&note=${note}`, {
        method: "POST",
      });
      return member.isSimulated
        ? `Sent ${played}. A simulated instrument is heard on the Show page.`
        : `Sent ${played}. ${NOT_HEARD}`;
    });
  let microphone: string | undefined;
  const chooseMicrophone = button("Choose the microphone", () => openConfig(microphone)).hide();
  const calibrate = tryTo(() => {
    const aim = aimCalibration(member, allNodes());
    edit(aim.changes);
    deploy();
    EDITOR.view.reveal(aim.player);
    microphone = aim.microphone;
    chooseMicrophone.toggle(!member.isSimulated);
    return aim.advice;
  });
  const openSettings = (): void => {
    const node = EDITOR.nodes.node(member.dispatcher?.id ?? member.id);
    if (member.dispatcher?.instrument) openConfig(member.dispatcher.instrument);
    else if (node) EDITOR.editor.edit(node);
  };
  const switchOff = (): void => {
    edit(new Map(chainsOnlyOf([member], editedMembers()).map((id) => [id, { d: true }])));
    deploy();
  };
  const heading = (text: string, step: number): JQuery =>
    $('<h4 style="margin: 12px 0 0">').text(isNew ? `${step}. ${text}` : text);
  return $("<div>").append(
    heading("Test note", 4),
    ...["Lowest", "Middle", "Highest"].map((label) => button(label, test(label.toLowerCase()))),
    heading("Calibrate", 5),
    button("Calibrate with a microphone", calibrate),
    chooseMicrophone,
    said,
    $('<div style="margin-top: 8px">').append(
      button("Settings", openSettings),
      button("Port", () => openConfig(member.ports[0]?.id)),
      button("Switch off", switchOff).attr("title", "Disables its nodes, and deploys"),
    ),
  );
}

export function addSidebar(): void {
  const content = $(
    '<div class="red-ui-help" style="height: 100%; overflow-y: auto; padding: 4px 12px 16px; box-sizing: border-box">',
  );
  let [opened, newest, shown]: (string | undefined)[] = [];
  let isAdding = false;

  const rowOf = (member: EditedMember): JQuery => {
    const place = member.isSimulated
      ? "simulated"
      : member.ports.map(({ address }) => asText(address)).join(", ") || "no port";
    const summary = $('<summary style="cursor: pointer; overflow-wrap: anywhere">').append(
      $("<b>").text(member.name),
      $("<small>").text(` ${place}`),
    );
    return $('<details style="padding: 8px 0; border-bottom: 1px solid var(--red-ui-secondary-border-color)">')
      .prop("open", member.id === opened)
      .append(summary, detailsOf(member, member.id === newest));
  };
  const showList = (): void => {
    const members = editedMembers();
    // A deploy that changes no member must not wipe what the sidebar has just said.
    const signature = JSON.stringify(members);
    if (isAdding || signature === shown) return;
    shown = signature;
    content.empty().append(
      $("<p>").text(members.length > 0 ? "The Show plays these instruments." : "The band has no instruments yet."),
      ...members.map(rowOf),
      button("Add an instrument", showForm)
        .addClass("primary")
        .css("margin-top", 12)
        .prop("disabled", members.length >= MOST_MEMBERS),
    );
  };
  const showForm = (): void => {
    [isAdding, shown] = [true, undefined];
    const form = addForm((id) => {
      [isAdding, opened, newest] = [false, id, id];
      showList();
    });
    content.empty().append(form);
  };

  const open = (): void => EDITOR.sidebar.show(ID);
  EDITOR.sidebar.addTab({
    id: ID,
    label: "band",
    name: "Band",
    iconClass: "fa fa-music",
    content,
    pinned: true,
    enableOnEdit: true,
    onchange: showList,
  });
  EDITOR.actions.add("tutti:show-band", open);
  EDITOR.events.on("deploy", showList);
  // Only flows that have a band get a button in the header.
  const showButton = (): void => {
    const hasBand = allNodes().some(({ type }) => type === "band-member" || type === "show-control");
    if (!hasBand || $(`#${ID}-button`).length > 0) return;
    const link = $(
      `<a id="${ID}-button" class="button" href="#" role="button" style="font-size: 14px; padding: 0 14px"><i class="fa fa-music" aria-hidden="true"></i> Band</a>`,
    );
    $("<li>")
      .append(link.on("click", () => (open(), false)))
      .prependTo(".red-ui-header-toolbar");
  };
  for (const event of ["flows:loaded", "deploy"]) EDITOR.events.on(event, showButton);
}
