import type { Node, NodeAPI, NodeDef } from "node-red";
import type { StringProfile } from "../../lib/profiles/string-profile";
import { listPorts } from "../../lib/ports/io/list-ports";
import { OscPattern } from "../../lib/ports/osc-pattern";
import {
  addressProblem,
  type BrokerLogin,
  isStringRobot,
  type PortSpec,
  shortAddress,
  simulatedName,
  soleString,
} from "../../lib/ports/port-spec";
import { messageOf } from "../../lib/base/words";
import { inDataFolder } from "../shared/folders";
import { profileOf } from "../shared/instrument";
import type { Port, PortNode } from "../shared/port";
import { editorRoute } from "../shared/routes";
import { type Parsed, parseSettings } from "../shared/settings";
import { servicesOf } from "../shared/services";
import { CREDENTIALS, SETTINGS } from "./settings";

function simulatedProfile(RED: NodeAPI, settings: Parsed<typeof SETTINGS>): StringProfile | undefined {
  const name = simulatedName(settings.address);
  if (settings.kind !== "simulated" || !isStringRobot(name)) return undefined;
  const profile = profileOf(RED, settings);
  if (!profile && name === "strings") throw new Error("Your own string robot needs an instrument. Choose one.");
  const string = soleString(name) ?? 1;
  if (profile && string > profile.strings.length) throw new Error(`${profile.name} has no string ${string}.`);
  return profile;
}

function networkOf(
  RED: NodeAPI,
  settings: Parsed<typeof SETTINGS>,
  { user, password }: BrokerLogin,
): Partial<PortSpec> {
  const { kind, address, oscPattern, aheadMs, caFile } = settings;
  if (kind === "osc") return { osc: { pattern: new OscPattern(oscPattern).text, aheadMs } };
  if (kind !== "mqtt") return {};
  if (password && !user) throw new Error("The password needs a user name.");
  if (caFile && !/^mqtts:/i.test(address)) throw new Error("A CA file is for TLS. Begin the address with mqtts://.");
  return { login: { user, password, caFile: caFile && inDataFolder(RED, caFile) } };
}

function readPort(RED: NodeAPI, config: NodeDef, credentials: BrokerLogin): Port {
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
    spec: { kind, address, baud, ...board, ...simulation, ...networkOf(RED, settings, credentials), identity },
    label: name || shortAddress(kind, address),
    strikeListeners: new Set(),
    actionListeners: new Set(),
    traceListeners: new Set(),
    staleListeners: new Set(),
    reservedBy: new Set(),
  };
}

export = (RED: NodeAPI): void => {
  function create(this: Node<BrokerLogin> & Partial<Pick<PortNode, "port">>, config: NodeDef): void {
    RED.nodes.createNode(this, config);
    try {
      // Node-RED gives no credentials to a node that has none stored.
      this.port = readPort(RED, config, { ...this.credentials });
    } catch (error) {
      // Catch nodes do not hear config nodes, so the nodes that use the port report this.
      this.port = `Check the settings of this node's port. ${messageOf(error)}`;
    }
  }
  RED.nodes.registerType<Node<BrokerLogin>, NodeDef, object, BrokerLogin>("midi-port", create, {
    credentials: CREDENTIALS,
  });

  editorRoute(RED, "get", "ports", "midi-port.read", listPorts);
};
