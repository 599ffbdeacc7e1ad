/** The running `midi-out` nodes, for whoever follows wires to them. */
import type { Node } from "node-red";
import type { PortState } from "../../lib/ports/io/protocol";
import type { Port } from "./port";

const outlets = new Map<string, { port: Port; state: PortState }>();

export const outletListeners = new Set<() => void>();

export const outletAt = (id: string): { port: Port; state: PortState } | undefined => outlets.get(id);

/** Gives the function that tells of each new state of the node's port. */
export function registerOutlet(node: Node, port: Port): (state: PortState) => void {
  const outlet = { port, state: { state: "opening" } as PortState };
  outlets.set(node.id, outlet);
  node.on("close", () => outlets.delete(node.id));
  return (state) => {
    outlet.state = state;
    for (const listener of outletListeners) listener();
  };
}
