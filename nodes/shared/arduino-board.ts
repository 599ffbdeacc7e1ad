import type { Node, NodeAPI } from "node-red";
import type { Role } from "../../lib/sim/boards/messages";
import type { BoardConnection } from "../../lib/ports/boards/board-connection";

export interface Arduino {
  simulated: boolean;
  /** A real board takes either role. On the simulated bench, each role has its own place. */
  connectionFor(role: Role): BoardConnection;
}

export interface ArduinoBoardNode extends Node {
  /** The board, or what is wrong with its settings. */
  arduino: Arduino | string;
}

export function arduinoOf(RED: NodeAPI, id: string): Arduino {
  const arduino = (RED.nodes.getNode(id) as Partial<ArduinoBoardNode> | null)?.arduino;
  if (arduino === undefined) throw new Error("No board is chosen. Open this node and choose or add one.");
  if (typeof arduino === "string") throw new Error(arduino);
  return arduino;
}
