/** Finds the experiments that are deployed. */
import type { NodeAPI } from "node-red";
import { describeExperiment, type Experiment } from "../../lib/app/lab/experiments";
import type { Config } from "../../lib/measure/experiments/setup";
import { RunFolder } from "../../lib/measure/experiments/store";
import type { Wiring } from "../../lib/play/routing/wiring";
import { messageOf } from "../../lib/base/words";
import { configsOf, runStore } from "../experiment-sweep/flows";
import { SETTINGS as SWEEP } from "../experiment-sweep/settings";
import { SETTINGS as EXTRACT } from "../onset-extract/settings";
import { sweeps } from "../shared/lab-events";
import { parseSettings } from "../shared/settings";

function whyBroken(config: Config): string {
  try {
    parseSettings(SWEEP, config);
    return "The editor's debug sidebar gives the reason.";
  } catch (error) {
    return messageOf(error);
  }
}

/** In the order of the flows, and then those in subflows. */
export function deployedExperiments(RED: NodeAPI, wiring: Wiring): Experiment[] {
  const configs = configsOf(RED);
  const unfinished = RunFolder.unfinished(runStore(RED));
  const deployment = { configs, wiring, unfinished, usualTracks: EXTRACT.tracks.fallback };
  const plans = new Map([
    ...configs
      .filter(({ id, type }) => type === "experiment-sweep" && (RED.nodes.getNode(id) as unknown))
      .map((config) => [config.id, whyBroken(config)] as const),
    ...[...sweeps].map(([id, { plan }]) => [id, plan] as const),
  ] as [string, Parameters<typeof describeExperiment>[1]][]);
  return [...plans].map(([id, plan]) => describeExperiment(id, plan, deployment));
}
