/** What an experiment's flow is connected to, read from the flow itself. */
import { createHash } from "node:crypto";

export type Config = { id: string; type: string } & Record<string, unknown>;

const DEVICES: Record<string, string | undefined> = {
  "audio-device": "sound card",
  "arduino-board": "board",
  "midi-port": "MIDI port",
};
/** These come after the trials, or only watch them. */
const BYSTANDERS = ["latency-stats", "latency-report", "debug", "comment"];
/** Moving or renaming a node changes no trial. */
const INCIDENTAL = ["id", "x", "y", "z", "g", "wires", "name", "info", "l", "version"];
/** Nor does plugging the measuring gear into another socket. A MIDI port is the thing that is measured. */
const SOCKETS: Record<string, string[] | undefined> = {
  "arduino-board": ["address"],
  "audio-device": ["input", "output"],
};

export interface ExperimentSetup {
  /** Whether any device is real. */
  isReal: boolean;
  /** Whether a simulated sound card is listening to real devices, which it cannot hear. */
  isDeaf: boolean;
  /** The simulated ones, such as "sound card". With any, what is measured is not real. */
  simulatedParts: string[];
  /** Differs if anything that shapes a trial does, so that a run is resumed only as it was begun. */
  fingerprint: string;
}

/** The settings of these nodes. Node-RED names a node in a subflow "instance-node". */
export function configsAmong(configs: Config[], ids: Set<string>): Config[] {
  const own = new Set([...ids].flatMap((id) => id.split("-").map((_, at, parts) => parts.slice(at).join("-"))));
  const subflows = new Set(configs.filter(({ type }) => type === "subflow").map(({ id }): unknown => id));
  return configs.filter(({ id, z }) => (subflows.has(z) ? own : ids).has(id));
}

export const isSimulated = ({ kind }: Config): boolean => typeof kind !== "string" || ["", "simulated"].includes(kind);

/** The ports, boards and sound cards that these nodes use. */
export function devicesOf(configs: Config[], ids: Set<string>): Config[] {
  const named = new Set(configsAmong(configs, ids).flatMap((node) => Object.values(node)));
  return configs.filter(({ id, type }) => Object.hasOwn(DEVICES, type) && named.has(id));
}

/** `ids` are the nodes that the trials pass through. */
export function setupOf(configs: Config[], ids: Set<string>, plan: unknown): ExperimentSetup {
  const nodes = configsAmong(configs, ids).filter(({ type }) => !BYSTANDERS.includes(type));
  const devices = devicesOf(configs, ids);
  const settings = [...nodes, ...devices]
    .filter(({ type }) => type !== "experiment-sweep")
    // The editor turns a number into text when a form is merely opened.
    .map((config) =>
      JSON.stringify(
        Object.entries(config)
          .filter(([key]) => !INCIDENTAL.includes(key) && !SOCKETS[config.type]?.includes(key))
          .sort(),
        (_key, value: unknown) => (typeof value === "number" ? String(value) : value),
      ),
    )
    .sort();
  const isReal = devices.some((device) => !isSimulated(device));
  return {
    isReal,
    simulatedParts: [...new Set(devices.filter(isSimulated).map(({ type }) => DEVICES[type] ?? type))],
    isDeaf: isReal && devices.some((device) => device.type === "audio-device" && isSimulated(device)),
    fingerprint: createHash("sha256")
      .update(JSON.stringify([plan, settings]))
      .digest("hex"),
  };
}
