/** Chooses the applied calibration that a dispatcher may use. */
import type { Node, NodeAPI } from "node-red";
import { messageOf } from "../../lib/base/words";
import { latestFor, type Profile, withCalibration } from "../../lib/measure/calibration/store";
import { isKeyProfile } from "../../lib/profiles/key-profile";
import { calibrationStore } from "./calibrations";
import type { NodeContext } from "./context";

/** A port's identity is a JSON list that starts with its kind. */
const isSimulated = (identity: string): boolean => (JSON.parse(identity) as unknown[])[0] === "simulated";

interface Choice<P extends Profile> {
  profile: P;
  /** What the user must be told of a simulated calibration near a robot that may be real. */
  warning?: string;
}

/** With `isFixed`, the profile was named by a message, and is used as it is. */
function calibrated<P extends Profile>(
  RED: NodeAPI,
  { node, services }: NodeContext,
  given: P,
  isFixed: boolean,
): Choice<P> {
  const ports = services.destinationsOf(node.id);
  const applied = isFixed ? [] : calibrationStore(RED).applied();
  const chosen = latestFor(applied, given, ports.length > 0 && ports.every(isSimulated));
  const profile = chosen ? withCalibration(given, chosen.profile) : given;

  if (profile.calibration?.simulated) {
    // Another pack's node may lead to hardware.
    const isUnknownEnd = (id: string): boolean =>
      services.wiring.targetsOf(id).length === 0 &&
      !["midi-out", "debug"].includes((RED.nodes.getNode(id) as Node | null)?.type ?? "debug");
    const mayBeReal = !ports.every(isSimulated) || [...services.wiring.downstream(node.id)].some(isUnknownEnd);
    const warning = `The ${isKeyProfile(profile) ? "latencies" : "move times"} of ${profile.name} come from a simulated calibration, and will be wrong for a real robot.`;
    return { profile, ...(mayBeReal && { warning }) };
  }
  const warning = `The simulated calibration of ${given.name} is not used here, because this node may play a real robot.`;
  return { profile, ...(latestFor(applied, given, true) !== chosen && { warning }) };
}

/**
 * Gives a function that chooses, and warns once of each thing. A node must choose again when it is `deployed`: only then
 * is it known which ports it leads to. A list of calibrations that cannot be read does not silence the instrument.
 */
export function calibrationChooser(
  RED: NodeAPI,
  context: NodeContext,
): <P extends Profile>(given: P, isFixed?: boolean) => P {
  let warned: string | undefined;
  return (given, isFixed = false) => {
    try {
      const { profile, warning } = calibrated(RED, context, given, isFixed);
      if (warning && warning !== warned) context.node.warn(warning);
      warned = warning;
      return profile;
    } catch (error) {
      context.reporter.errorOften("calibration", `No calibration is used. ${messageOf(error)}`);
      return given;
    }
  };
}
