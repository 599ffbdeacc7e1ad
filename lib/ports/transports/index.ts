import type { PortSpec } from "../port-spec";
import { osTransports } from "./os";
import { openSerial } from "./serial";
import type { OpenTransport } from "./transport";

export function allTransports(simulated: OpenTransport): OpenTransport {
  const byKind: Record<PortSpec["kind"], OpenTransport> = {
    os: osTransports(),
    virtual: osTransports(),
    serial: openSerial,
    simulated,
  };
  return (port, direction, events) => byKind[port.kind](port, direction, events);
}
