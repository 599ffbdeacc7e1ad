/** One instrument of the sidebar's list. */
import { messageOf } from "../../../lib/base/words";
import { ask } from "../../shared/editor/forms";
import { asText } from "../../shared/editor/register";
import type { MemberState } from "../member-state";
import { calibrationPanel } from "./calibrating";
import { button, post, statusLine, telling } from "./controls";
import { chainsOnlyOf, deploy, edit, type EditedMember, editedMembers, EDITOR } from "./edited-flows";

const NOT_HEARD = "If it was silent or wrong, check its power, and its channel, baud rate and notes.";

export interface MemberRow {
  element: JQuery;
  /** Asks what the running flows say of it, if it is open. */
  refresh(): void;
}

function openConfig(id: unknown): void {
  const node = EDITOR.nodes.node(asText(id));
  if (node) EDITOR.editor.editConfig("", node.type, node.id);
}

function openSettings({ id, dispatcher }: EditedMember): void {
  const node = EDITOR.nodes.node(dispatcher?.id ?? id);
  if (dispatcher?.instrument) openConfig(dispatcher.instrument);
  else if (node) EDITOR.editor.edit(node);
}

function disable(ids: readonly string[], isOff: boolean): void {
  edit(new Map(ids.map((id) => [id, { d: isOff || undefined }])));
  void deploy();
}

function testNotes({ id, isSimulated }: EditedMember): JQuery[] {
  const line = statusLine();
  const test = async (note: string): Promise<string> => {
    const { played } = await post<{ played: string }>("test", { node: id, note });
    return `Sent ${played}. ${isSimulated ? "A simulated instrument is heard on the Show page." : NOT_HEARD}`;
  };
  const buttons = ["Lowest", "Middle", "Highest"].map((label) =>
    button(
      label,
      telling(line, () => test(label.toLowerCase())),
    ),
  );
  return [...buttons, line];
}

/** A new member's headings carry on the form's numbers. */
export function memberRow(member: EditedMember, isNew: boolean): MemberRow {
  const place = member.isSimulated
    ? "simulated"
    : member.ports.map(({ address }) => asText(address)).join(", ") || "no port";
  const element = $('<details style="padding: 8px 0; border-bottom: 1px solid var(--red-ui-secondary-border-color)">');
  const problem = $('<p role="alert" style="margin: 6px 0 0; color: var(--red-ui-text-color-error)">');
  const refresh = (): void => {
    if (!element.prop("open")) return;
    ask<MemberState>("band/member", { data: { node: member.id } }).then(
      (state) => {
        problem.text(state.problem ?? "");
        calibration.show(state);
      },
      (error: unknown) => problem.text(messageOf(error)),
    );
  };
  const calibration = calibrationPanel(member, refresh);
  const heading = (text: string, step: number): JQuery =>
    $('<h4 style="margin: 12px 0 0">').text(isNew ? `${step}. ${text}` : text);
  const switchOff = (): void => disable(chainsOnlyOf([member], editedMembers()), true);

  element.attr("aria-label", member.name).append(
    $('<summary style="cursor: pointer; overflow-wrap: anywhere">').append(
      $("<b>").text(member.name),
      $("<small>").text(` ${place}`),
    ),
    problem,
    $("<div>").append(
      button("Settings", () => openSettings(member)),
      button("Port", () => openConfig(member.ports[0]?.id)),
      button("Switch off", switchOff).attr("title", "Disables its nodes, and deploys"),
    ),
    heading("Test note", 4),
    ...testNotes(member),
    heading("Calibrate", 5),
    calibration.element,
  );
  element.on("toggle", () => {
    if (element.prop("open")) calibration.opened();
    refresh();
  });
  return { element: element.prop("open", isNew), refresh };
}

export function switchedOffRow({ name, chain }: EditedMember): JQuery {
  const switchOn = (): void =>
    disable(
      chain.map(({ id }) => id),
      false,
    );
  return $('<div style="display: flex; align-items: baseline; justify-content: space-between">').append(
    $("<span>").text(name),
    button("Switch on", switchOn).addClass("red-ui-button-small").attr("aria-label", `Switch on ${name}`),
  );
}
