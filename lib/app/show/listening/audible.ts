/** Which members a microphone can hear. */
import { playsDrums } from "../../../play/band/member";
import { isKeyedRobot, isStringRobot, simulatedName } from "../../../ports/port-spec";
import { isSimulated } from "../devices";
import type { Member } from "../outputs";
import type { Source, Start } from "./protocol";

/** A simulated cable or interface makes no sound. */
export function isSimulatedRobot(member: Member): boolean {
  const devices = member.devices();
  const names = devices.map(({ spec }) => simulatedName(spec?.address ?? ""));
  return isSimulated(devices) && names.every((name) => isStringRobot(name) || isKeyedRobot(name) || name === "drumbot");
}

/** Why this microphone cannot hear it, if so. */
export function whyInaudible(member: Member, { kind }: Source): string | undefined {
  if (member.devices().length === 0) return "Not listened to: it has no Tutti port";
  if (kind === "live") return isSimulated(member.devices()) ? "Simulated, so it makes no sound" : undefined;
  if (isSimulatedRobot(member)) return undefined;
  return isSimulated(member.devices()) ? "A simulated cable, which makes no sound" : "Needs a real microphone";
}

export const placementsOf = (members: readonly Member[]): Start["members"] =>
  members.map((member) => ({ id: member.id, isPitched: !playsDrums(member.setup()) }));
