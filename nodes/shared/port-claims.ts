/** How nodes take devices for a measurement, and lend them to one. */
import { homedir } from "node:os";
import { join } from "node:path";
import { eventLoopClock } from "../../lib/base/time/clock";
import type { Services } from "../../lib/play/routing/services";
import { ClaimFiles } from "../../lib/ports/claims/claim-files";
import { type Performer, PortClaims, type Use } from "../../lib/ports/claims/port-claims";
import type { NodeContext } from "./context";

const all = new WeakMap<Services, PortClaims>();

export function claimsOf(services: Services): PortClaims {
  // Flows on a virtual clock have no real ports.
  const isReal = services.clock === eventLoopClock;
  const claims =
    all.get(services) ??
    new PortClaims(isReal ? new ClaimFiles(join(homedir(), ".cache", "tutti", "ports")) : undefined);
  all.set(services, claims);
  return claims;
}

/** Such as `The show is playing`. */
export const whoIsPlaying = (uses: Use[]): string =>
  `${uses.map(({ label }) => label).join(" and ")} ${uses.length > 1 ? "are" : "is"} playing`;

/** A measuring node that is used with no experiment around it cannot ask, so it refuses. */
export async function whileMeasuring<T>(
  { node, services }: NodeContext,
  devices: string[],
  measure: () => Promise<T>,
): Promise<T> {
  const claims = claimsOf(services);
  if (claims.isMeasuring(node.id)) return measure();
  const playing = claims.playingOn(devices);
  if (playing.length > 0)
    throw new Error(`${whoIsPlaying(playing)} on the same port, which would spoil the measurement. Stop that first.`);
  const label = node.name || node.type;
  const release = claims.take({ label, devices, nodes: services.wiring.downstream(node.id) });
  try {
    return await measure();
  } finally {
    release();
  }
}

/** Makes a node that plays songs lend its ports, for as long as the node lasts. */
export function lendPorts({ node, services }: NodeContext, label: string, performer: Omit<Performer, "use">): void {
  const use = (): Use => ({ label, devices: services.destinationsOf(node.id) });
  node.on("close", claimsOf(services).join({ ...performer, use }));
}
