import { notesOf, playsDrums, type Robot } from "../../play/band/member";
import { caveatOf } from "../../profiles/string-profile";
import type { Band } from "./band";
import { linkFault, portFault } from "./faults";
import type { Device, Member } from "./outputs";
import type { Saved } from "./saved";
import type { Card, Fault } from "./view";

/** From worst to best. A member with several ports shows its worst. */
const STATES = [
  ["down", "missing"],
  ["opening", "connecting"],
  ["starting", "starting"],
] as const;

export const isSimulated = (devices: readonly Device[]): boolean =>
  devices.length > 0 && devices.every(({ spec }) => spec?.kind === "simulated");

/** With one port of several down, the rest play on. */
export function isMissing(member: Member): boolean {
  const devices = member.devices();
  return devices.length > 0 && devices.every(({ port }) => port.state === "down");
}

function linkProblemOf(devices: readonly Device[]): string | undefined {
  const [brief] = devices.flatMap(({ spec, port }) =>
    spec?.kind === "mqtt" && port.state === "down" ? port.brief : [],
  );
  return brief?.replace(/^./, (first) => first.toUpperCase());
}

function pictureOf(robot: Robot): Pick<Card, "strings" | "isPulsed" | "caveat"> {
  if (robot.kind === "keys") {
    const { calibration, uncalibrated, shortestMs, longestMs } = robot.profile;
    return {
      isPulsed: shortestMs === longestMs,
      caveat: calibration?.simulated ? "simulated profile" : uncalibrated ? "uncalibrated" : undefined,
    };
  }
  if (robot.kind !== "strings") return {};
  const { strings, frets } = robot.profile;
  return { strings: { openNotes: strings.map(({ openNote }) => openNote), frets }, caveat: caveatOf(robot.profile) };
}

/** What is plugged in, as cards and faults. */
export class Devices {
  keyboard: Device | undefined;

  constructor(
    private readonly band: Band,
    private readonly saved: Pick<Saved, "options">,
  ) {}

  get cards(): Record<string, Card> {
    return this.band.forEach((member) => {
      const [devices, setup] = [member.devices(), member.setup()];
      const unready = STATES.find(([state]) => devices.some(({ port }) => port.state === state));
      return {
        name: member.name,
        kind: setup.robot.kind,
        isDrums: playsDrums(setup),
        notes: notesOf(setup.robot),
        ...pictureOf(setup.robot),
        state: unready?.[1] ?? (isSimulated(devices) ? "simulated" : "connected"),
        linkProblem: linkProblemOf(devices),
        device:
          devices.length > 1 ? `${devices.length} ports` : (devices[0]?.label ?? "not a Tutti port, so not counted"),
        latencyMs: member.latencyMs(),
        ...this.band.mixOf(member.id),
      };
    });
  }

  /** A device that nobody is using may be missing without a fault. */
  get faults(): Fault[] {
    const { band, keyboard } = this;
    const faultsOf = (id: string, name: string, devices: Device[]): Fault[] =>
      devices.flatMap(({ port, label, spec }, index) => {
        if (port.state !== "down") return [];
        const faultOf = spec?.kind === "mqtt" ? linkFault : portFault;
        return devices.length > 1
          ? faultOf(`${id} ${index}`, `${name}'s "${label}"`, port.reason)
          : faultOf(id, name, port.reason);
      });
    return [
      ...band.members.flatMap((member) =>
        band.mixOf(member.id).muted ? [] : faultsOf(member.id, member.name, member.devices()),
      ),
      ...(keyboard && this.saved.options.visitors ? faultsOf("keyboard", "The visitors' keyboard", [keyboard]) : []),
    ];
  }
}
