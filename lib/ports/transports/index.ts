import type { PortSpec } from "../port-spec";
import { osTransports } from "./os";
import { openSerial } from "./serial";
import type { OpenTransport } from "./transport";

/** The kinds that are built on this folder are handed in. */
export function allTransports(others: Record<"simulated" | "osc" | "mqtt", OpenTransport>): OpenTransport {
  const byKind: Record<PortSpec["kind"], OpenTransport> = {
    os: osTransports(),
    virtual: osTransports(),
    serial: openSerial,
    ...others,
  };
  return (port, direction, events) => byKind[port.kind](port, direction, events);
}
