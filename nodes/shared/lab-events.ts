/** The deployed experiments, and their events, for the nodes that watch them with no wire between. */
import { EventEmitter } from "node:events";
import type { Level } from "../../lib/audio/recordings/recording";
import type { SweepPlan } from "../../lib/measure/experiments/outline";
import type { SweepProgress } from "../../lib/measure/experiments/progress";

interface LabEvents {
  progress: [progress: SweepProgress];
  /** A sweep has heard of an error outside its trials. */
  trouble: [sweep: string, text: string];
  closed: [sweep: string];
  /** Peaks while a take is being made, and then what the whole of it holds. */
  levels: [capture: string, peaks: number[], whole?: Level[]];
  report: [reporter: string, folder: string];
}

export const labEvents = new EventEmitter<LabEvents>().setMaxListeners(0);

/** Gives the function that ends it. */
export function follow(listeners: { [K in keyof LabEvents]?: (...args: LabEvents[K]) => void }): () => void {
  const emitter = labEvents as EventEmitter;
  const all = Object.entries(listeners) as [string, (...args: unknown[]) => void][];
  for (const [name, listener] of all) emitter.on(name, listener);
  return () => {
    for (const [name, listener] of all) emitter.off(name, listener);
  };
}

export interface Deployed {
  plan: SweepPlan;
  /** While it runs. */
  progress?: SweepProgress;
}

/** By experiment-sweep node. */
export const sweeps = new Map<string, Deployed>();

/** By latency-report node: the folder that holds its reports. */
export const reportStores = new Map<string, string>();
