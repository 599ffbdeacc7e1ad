/** The Band sidebar: who is in the band, and the way to add, test, calibrate and remove an instrument. */
import { MOST_MEMBERS } from "../../../lib/play/band/member";
import { NOTICE_TOPIC } from "../../latency-report/notice";
import { asText } from "../../shared/editor/register";
import { addForm } from "./add-form";
import { followCalibrations } from "./calibrating";
import { button } from "./controls";
import { allNodes, editedMembers, EDITOR, switchedOffMembers } from "./edited-flows";
import { type MemberRow, memberRow, switchedOffRow } from "./member-row";
import type { FlowNode } from "./new-chain";

const ID = "tutti-band";

/** A link to the Show page, if the flows have it. */
function showLink(nodes: readonly FlowNode[]): JQuery[] {
  const byId = (id: unknown): FlowNode | undefined => nodes.find((node) => node.id === id);
  const page = byId(nodes.find(({ format }) => asText(format).includes("tutti page: show"))?.page);
  const base = byId(page?.ui);
  if (!page || !base) return [];
  const href = `/${EDITOR.settings.httpNodeRoot || ""}/${asText(base.path)}/${asText(page.path)}`.replace(/\/+/g, "/");
  return [$('<a class="red-ui-button" target="tutti-show">').attr({ href }).text("Open the Show")];
}

/** Only flows that have a band get one. */
function addHeaderButton(open: () => void): void {
  const hasBand = allNodes().some(({ type }) => type === "band-member" || type === "show-control");
  if (!hasBand || $(`#${ID}-button`).length > 0) return;
  const link = $(
    `<a id="${ID}-button" class="button" href="#" role="button" style="font-size: 14px; padding: 0 14px"><i class="fa fa-music" aria-hidden="true" style="margin-right: 8px"></i>Band</a>`,
  );
  $("<li>")
    .append(link.on("click", () => (open(), false)))
    .prependTo(".red-ui-header-toolbar");
}

export function addSidebar(): void {
  const content = $(
    '<div class="red-ui-help" style="height: 100%; overflow-y: auto; padding: 4px 12px 16px; box-sizing: border-box">',
  );
  const [list, form] = [$("<div>").appendTo(content), $("<div>").appendTo(content)];
  /** By all that a row shows. One that has not changed is kept, with whatever it was saying. */
  let rows = new Map<string, MemberRow>();
  let newest: string | undefined;

  const refresh = (): void => rows.forEach((row) => row.refresh());
  const showList = (): void => {
    const nodes = allNodes();
    const [members, off] = [editedMembers(nodes), switchedOffMembers(nodes)];
    for (const { element } of rows.values()) element.detach();
    rows = new Map(
      members.map((member) => {
        const key = JSON.stringify([member.id, member.name, { ...member.dispatcher, x: 0, y: 0 }, member.ports]);
        return [key, rows.get(key) ?? memberRow(member, member.id === newest)];
      }),
    );
    list.empty().append(
      $("<p>").text(members.length > 0 ? "The Show plays these instruments." : "The flows have no band member yet."),
      ...[...rows.values()].map(({ element }) => element),
      $('<div style="display: flex; flex-wrap: wrap; gap: 6px; margin-top: 12px">').append(
        button("Add an instrument", showForm)
          .addClass("primary")
          .css("margin", 0)
          .prop("disabled", members.length >= MOST_MEMBERS),
        ...showLink(nodes),
      ),
      off.length > 0 ? $('<h4 style="margin: 20px 0 0">').text("Switched off") : "",
      ...off.map(switchedOffRow),
    );
    refresh();
  };
  const showForm = (): void => {
    list.hide();
    const closed = (id?: string): void => {
      newest = id;
      if (id) for (const { element } of rows.values()) element.prop("open", false);
      form.empty();
      list.show();
      showList();
    };
    form.append(addForm(closed));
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
  // The sidebar may be opened again before the flows have come.
  for (const event of ["flows:loaded", "deploy"]) {
    EDITOR.events.on(event, () => {
      addHeaderButton(open);
      if (content.is(":visible")) showList();
    });
  }
  // A calibration is saved before its report is.
  EDITOR.comms.subscribe(NOTICE_TOPIC, refresh);
  followCalibrations();
}
