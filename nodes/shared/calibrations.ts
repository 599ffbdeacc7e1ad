/** The data folder's calibrations, and the running nodes that follow them. */
import type { Node, NodeAPI } from "node-red";
import { CalibrationStore } from "../../lib/measure/calibration/store";
import type { CalibrationView } from "../../lib/app/lab/state";
import type { Verdict } from "../../lib/measure/verdict";
import type { Calibration } from "../../lib/profiles/string-profile";
import { inDataFolder } from "./folders";

const followers = new Set<() => void>();

export const calibrationStore = (RED: NodeAPI): CalibrationStore =>
  new CalibrationStore(inDataFolder(RED, "calibrations"));

/** `changed` is called after each apply and undo, until the node closes. */
export function followCalibrations(node: Node, changed: () => void): void {
  followers.add(changed);
  node.on("close", () => followers.delete(changed));
}

/** Newest first. */
export function listCalibrations(RED: NodeAPI): CalibrationView[] {
  const store = calibrationStore(RED);
  const inForce = new Set(store.inForce().map(({ id }) => id));
  return store.list().map(({ id, profile: { name, calibration } }) => ({
    id,
    instrument: name,
    at: calibration.at,
    summary: calibration.summary ?? calibration.method,
    simulated: calibration.simulated,
    applied: inForce.has(id),
  }));
}

export function applyCalibration(RED: NodeAPI, id: string): void {
  calibrationStore(RED).apply(id);
  for (const changed of followers) changed();
}

export function undoCalibration(RED: NodeAPI, id: string): void {
  calibrationStore(RED).undo(id);
  for (const changed of followers) changed();
}

/** Heads the report of a calibration that has just been saved. */
export function savedVerdict({ simulated, summary = "", distrust }: Calibration, isGood: boolean): Verdict {
  const advice = isGood
    ? "It is saved, and changes nothing until you apply it."
    : "It is saved, but predicts poorly. Look at the plots before you apply it.";
  const text = distrust
    ? `The recording cannot be trusted, so this cannot be applied. ${distrust}`
    : `${summary} ${advice}`;
  return { pass: isGood && !distrust, text: `${simulated ? "Simulated. " : ""}${text}` };
}
