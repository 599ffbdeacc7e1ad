/** Chooses the applied calibration that a dispatcher may use. */
import type { Node, NodeAPI } from "node-red";
import { latestFor, withMoveTimes } from "../../lib/measure/calibration/store";
import type { StringProfile } from "../../lib/profiles/string-profile";
import { calibrationStore } from "../shared/calibrations";
import type { NodeContext } from "../shared/context";

/** A port's identity is a JSON list that starts with its kind. */
const isSimulated = (identity: string): boolean => (JSON.parse(identity) as unknown[])[0] === "simulated";

export interface Choice {
  profile: StringProfile;
  /** What the user must be told of a simulated calibration near a robot that may be real. */
  warning?: string;
}

/** With `isFixed`, the profile was named by a message, and is used as it is. */
export function calibrated(
  RED: NodeAPI,
  { node, services }: NodeContext,
  given: StringProfile,
  isFixed: boolean,
): Choice {
  const ports = services.destinationsOf(node.id);
  const applied = isFixed ? [] : calibrationStore(RED).applied();
  const chosen = latestFor(applied, given, ports.length > 0 && ports.every(isSimulated));
  const profile = chosen ? withMoveTimes(given, chosen.profile) : given;

  if (profile.calibration?.simulated) {
    // Another pack's node may lead to hardware.
    const isUnknownEnd = (id: string): boolean =>
      services.wiring.targetsOf(id).length === 0 &&
      !["midi-out", "debug"].includes((RED.nodes.getNode(id) as Node | null)?.type ?? "debug");
    const mayBeReal = !ports.every(isSimulated) || [...services.wiring.downstream(node.id)].some(isUnknownEnd);
    const warning = `The move times of ${profile.name} come from a simulated calibration, and will be wrong for a real robot.`;
    return { profile, ...(mayBeReal && { warning }) };
  }
  const warning = `The simulated calibration of ${given.name} is not used here, because this node may play a real robot.`;
  return { profile, ...(latestFor(applied, given, true) !== chosen && { warning }) };
}
