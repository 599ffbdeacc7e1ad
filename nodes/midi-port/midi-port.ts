import type { NodeAPI, NodeDef } from "node-red";
import type { StringProfile } from "../../lib/profiles/string-profile";
import { listPorts } from "../../lib/ports/io/list-ports";
import { addressProblem, isStringRobot, simulatedName, soleString } from "../../lib/ports/port-spec";
import { messageOf } from "../../lib/base/words";
import { profileOf } from "../shared/instrument";
import type { Port, PortNode } from "../shared/port";
import { editorRoute } from "../shared/routes";
import { type Parsed, parseSettings } from "../shared/settings";
import { servicesOf } from "../shared/services";
import { SETTINGS } from "./settings";

function simulatedProfile(RED: NodeAPI, settings: Parsed<typeof SETTINGS>): StringProfile | undefined {
  const name = simulatedName(settings.address);
  if (settings.kind !== "simulated" || !isStringRobot(name)) return undefined;
  const profile = profileOf(RED, settings);
  if (!profile && name === "strings") throw new Error("Your own string robot needs an instrument. Choose one.");
  const string = soleString(name) ?? 1;
  if (profile && string > profile.strings.length) throw new Error(`${profile.name} has no string ${string}.`);
  return profile;
}

function readPort(RED: NodeAPI, config: NodeDef): Port {
  const settings = parseSettings(SETTINGS, config);
  const { name, kind, address, baud, scatterMs, slowerPercent, latencyMs, jitterMs, pollMs } = settings;
  const problem = addressProblem(kind, address);
  if (problem) throw new Error(problem);
  const simulation = {
    scatterMs,
    slowerPercent,
    profile: simulatedProfile(RED, settings),
    looped: { latencyMs, jitterMs, pollMs },
    keyed: { scatterMs: settings.keyScatterMs, deadKeys: settings.deadKeys },
  };
  const board = kind === "serial" && { bootMs: settings.bootMs, runningStatus: settings.runningStatus };
  // Two ports with one address are one real device, but two simulated ones.
  const identity = JSON.stringify([
    kind,
    address,
    ...(kind === "simulated" ? [config.id, simulation, servicesOf(RED).start] : []),
  ]);
  return {
    spec: { kind, address, baud, ...board, ...simulation, identity },
    label: name || address,
    strikeListeners: new Set(),
    actionListeners: new Set(),
    traceListeners: new Set(),
    staleListeners: new Set(),
    reservedBy: new Set(),
  };
}

export = (RED: NodeAPI): void => {
  RED.nodes.registerType("midi-port", function (this: PortNode, config: NodeDef) {
    RED.nodes.createNode(this, config);
    try {
      this.port = readPort(RED, config);
    } catch (error) {
      // Catch nodes do not hear config nodes, so the nodes that use the port report this.
      this.port = `Check the settings of this node's port. ${messageOf(error)}`;
    }
  });

  editorRoute(RED, "get", "ports", "midi-port.read", listPorts);
};
