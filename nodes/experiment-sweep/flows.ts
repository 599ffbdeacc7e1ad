import type { NodeAPI } from "node-red";
import type { Config } from "../../lib/measure/experiments/setup";
import { inDataFolder } from "../shared/folders";

export function configsOf(RED: NodeAPI): Config[] {
  const configs: Config[] = [];
  RED.nodes.eachNode((config) => configs.push({ ...config }));
  return configs;
}

/** Where each run's trials are kept. */
export const runStore = (RED: NodeAPI): string => inDataFolder(RED, "experiments");
