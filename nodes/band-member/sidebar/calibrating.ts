/** A member's calibration, from the choice of a microphone to Apply. */
import type { AudioDeviceList } from "../../../lib/audio/live/device-list";
import { PROGRESS_TOPIC, type SweepProgress } from "../../experiment-sweep/progress";
import { ask, fillSelect, type Option } from "../../shared/editor/forms";
import { asText } from "../../shared/editor/register";
import type { MemberState } from "../member-state";
import { aimCalibration, hasProfile } from "./aim-calibration";
import { button, post, statusLine, telling } from "./controls";
import { allNodes, deploy, edit, type EditedMember, EDITOR } from "./edited-flows";

const BY_REFERENCE =
  'It is timed against a reference. Read "What to plug in where" in this group, then click the button of Start.';

/** The run that the sidebar started, and where it is told of. One microphone hears one instrument at a time. */
let run:
  { sweep: string; player: string; progress(progress: SweepProgress): void; playing(text: string): void } | undefined;

export function followCalibrations(): void {
  EDITOR.comms.subscribe(`${PROGRESS_TOPIC}/#`, (_topic, data) => {
    if ((data as SweepProgress).node === run?.sweep) run.progress(data as SweepProgress);
  });
  EDITOR.comms.subscribe("status/#", (topic, data) => {
    const { text } = data as { text?: string };
    if (run && topic === `status/${run.player}` && text) run.playing(text);
  });
}

function microphones(line: JQuery): { row: JQuery; look(): void; chosen(): string } {
  const select = $('<select style="width: 100%; margin: 0">');
  const show = (inputs: AudioDeviceList["inputs"]): void => {
    const options = inputs.map(({ address, label }): Option => [address, label]);
    fillSelect(select, [["", "The system's default"], ...options], asText(select.val()));
  };
  show([]);
  return {
    row: $('<label style="margin: 4px 0 0">').append("Put a microphone beside it, on input 1 of", select),
    look: () =>
      void ask<AudioDeviceList>("audio-devices").then(
        ({ inputs }) => show(inputs),
        () => line.text("The sound cards could not be listed."),
      ),
    chosen: () => asText(select.val()),
  };
}

export interface CalibrationPanel {
  element: JQuery;
  opened(): void;
  show(state: MemberState): void;
}

/** `refresh` asks for the member's state again. */
export function calibrationPanel(member: EditedMember, refresh: () => void): CalibrationPanel {
  const [line, result] = [statusLine(), $("<div>")];
  const microphone = microphones(line);
  const order = (sweep: string, word: string): Promise<unknown> =>
    post("calibrate", { node: member.id, sweep, order: word });
  const cancel = button(
    "Cancel",
    telling(line, async () => (run && (await order(run.sweep, "cancel")), "Cancelled.")),
  ).hide();

  const progress = ({ state, text }: SweepProgress): void => {
    const isOver = state !== "running" && state !== "waiting";
    cancel.toggle(!isOver);
    line.text(
      { running: "Calibrating…", waiting: text, finished: "Finished.", cancelled: "Cancelled.", failed: text }[state],
    );
    if (isOver) run = undefined;
  };
  const calibrate = async (): Promise<string> => {
    if (run) throw new Error("A calibration is running. Wait for it, or cancel it.");
    const { changes, player, sweep } = aimCalibration(member, allNodes(), microphone.chosen());
    line.text("Starting…");
    edit(changes);
    await deploy();
    if (!hasProfile(member)) {
      EDITOR.view.reveal(player);
      return BY_REFERENCE;
    }
    const playing = (text: string): void =>
      void line.text(
        text.startsWith("playing") ? `Calibrating: ${text}. Keep the room quiet.` : "Listening to the recording…",
      );
    run = { sweep, player, progress, playing };
    await order(sweep, "restart").catch((error: unknown) => {
      run = undefined;
      throw error;
    });
    return line.text();
  };

  const show = ({ calibration }: MemberState): void => {
    result.empty();
    if (!calibration) return;
    const { id, at, text, canApply, isApplied } = calibration;
    const change = telling(line, async () => {
      await post(isApplied ? "undo" : "apply", { calibration: id });
      refresh();
      return "";
    });
    const verdict = isApplied ? "In use" : canApply ? "Not in use yet" : "Cannot be used";
    result.append(
      $('<p style="margin: 6px 0 0">').append($("<b>").text(`${verdict}: `), $("<span>").text(text)),
      $('<small style="display: block">').text(`Measured ${new Date(at).toLocaleString()}`),
      canApply ? button(isApplied ? "Undo" : "Apply", change) : "",
    );
  };

  const element = $("<div>").append(
    member.isSimulated ? "" : microphone.row,
    button("Calibrate", telling(line, calibrate)).attr("title", "Points the calibration's tab at it, and deploys"),
    cancel,
    line,
    result,
  );
  return { element, show, opened: () => (member.isSimulated ? undefined : microphone.look()) };
}
