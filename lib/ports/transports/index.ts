import type { Clock } from "../../base/time/clock";
import type { PortSpec } from "../port-spec";
import { osTransports } from "./os";
import { openSerial } from "./serial";
import { simulatedTransports } from "../../sim/devices/transport";
import type { OpenTransport } from "./transport";

export function allTransports(clock: Clock): OpenTransport {
  const byKind: Record<PortSpec["kind"], OpenTransport> = {
    os: osTransports(),
    virtual: osTransports(),
    serial: openSerial,
    simulated: simulatedTransports(clock),
  };
  return (port, direction, events) => byKind[port.kind](port, direction, events);
}
