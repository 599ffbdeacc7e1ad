import type { NodeAPI, NodeDef } from "node-red";
import { listPorts } from "../../lib/io/list-ports";
import { addressProblem } from "../../lib/io/port-spec";
import { messageOf } from "../../lib/words";
import type { Port, PortNode } from "../shared/port";
import { editorRoute } from "../shared/routes";
import { parseSettings } from "../shared/settings";
import { stageOf } from "../shared/stage";
import { SETTINGS } from "./settings";

function readPort(config: NodeDef, start: number): Port {
  const { name, kind, address, baud, scatterMs } = parseSettings(SETTINGS, config);
  const problem = addressProblem(kind, address);
  if (problem) throw new Error(problem);
  // Two ports with one address are one real device, but two simulated ones.
  const identity = JSON.stringify([kind, address, ...(kind === "simulated" ? [config.id, scatterMs, start] : [])]);
  return { spec: { kind, address, baud, scatterMs, identity }, label: name || address, strikeListeners: new Set() };
}

export = (RED: NodeAPI): void => {
  RED.nodes.registerType("midi-port", function (this: PortNode, config: NodeDef) {
    RED.nodes.createNode(this, config);
    try {
      this.port = readPort(config, stageOf(RED).start);
    } catch (error) {
      // Catch nodes do not hear config nodes, so the nodes that use the port report this.
      this.port = `Check the settings of this node's port. ${messageOf(error)}`;
    }
  });

  editorRoute(RED, "get", "ports", "midi-port.read", listPorts);
};
