import type { NodeAPI } from "node-red";
import { commandWord } from "../../lib/play/routing/command-word";
import type { Message } from "../../lib/play/routing/timed-output";
import { counted, isRecord, quote } from "../../lib/base/words";
import {
  applyCalibration,
  calibrationStore,
  followCalibrations,
  listCalibrations,
  undoCalibration,
} from "../shared/calibrations";
import { defineNode } from "../shared/define";
import { labelled } from "../shared/lab";
import { SETTINGS } from "./settings";

const COMMANDS = ["apply", "undo", "list"] as const;

/** The calibration that a message names, if it names one. */
function idIn({ payload, calibration }: Message): string | undefined {
  if (isRecord(calibration) && typeof calibration.id === "string") return calibration.id;
  return typeof payload === "string" && payload !== "" && !commandWord({ payload }, COMMANDS) ? payload : undefined;
}

export = (RED: NodeAPI): void => {
  defineNode(RED, "calibration-apply", SETTINGS, (_settings, { node, reporter }) => {
    function obey(command: "apply" | "undo", msg: Message): string {
      const store = calibrationStore(RED);
      const id = idIn(msg) ?? (command === "apply" ? store.list() : store.applied())[0]?.id;
      if (id === undefined)
        throw new Error(
          command === "apply"
            ? "There is no calibration yet. Make or import one first."
            : "No calibration is applied, so there is nothing to undo.",
        );
      (command === "apply" ? applyCalibration : undoCalibration)(RED, id);
      return `${command === "apply" ? "Applied" : "Undid"} "${id}".`;
    }

    function show(): void {
      try {
        const applied = calibrationStore(RED).inForce();
        const simulated = applied.every(({ profile }) => profile.calibration.simulated);
        if (applied.length === 0) reporter.status("grey", "none applied", "ring");
        else reporter.status("green", labelled(simulated, "applied"));
      } catch {
        // The next message, and each dispatcher, says what is wrong with it.
        reporter.status("red", "cannot read list", "ring");
      }
    }

    followCalibrations(node, show);
    return {
      isSource: true,
      deployed: show,
      input(msg) {
        const command = commandWord(msg, COMMANDS);
        if (!command)
          throw new Error(`Send "apply", "undo" or "list" as the payload or the topic, not ${quote(msg.payload)}.`);
        const done = command === "list" ? undefined : obey(command, msg);
        const calibrations = listCalibrations(RED);
        node.send(
          Object.assign(msg, { topic: done ?? counted(calibrations.length, "calibration"), payload: calibrations }),
        );
      },
    };
  });
};
