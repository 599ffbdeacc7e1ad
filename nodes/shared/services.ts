import type { NodeAPI } from "node-red";
import { startIoProcess } from "../../lib/app/io/start";
import type { Link, LinkEvents } from "../../lib/ports/io/protocol";
import { Stage } from "../../lib/play/routing/services";
import type { NodeConfig } from "../../lib/play/routing/wiring";
import { type Clock, eventLoopClock } from "../../lib/base/time/clock";

interface Machinery {
  clock: Clock;
  startEngine: (events: LinkEvents) => Link;
}

interface FlowsEvent {
  diff?: { changed: string[] };
}

const REAL: Machinery = { clock: eventLoopClock, startEngine: startIoProcess };

let machinery = REAL;
let stage: Stage | undefined;
const followed = new WeakSet<object>();

/** The stage that all of the pack's nodes share. */
export function stageOf(RED: NodeAPI): Stage {
  if (!followed.has(RED.events)) {
    followed.add(RED.events);
    RED.events.on("flows:started", ({ diff }: FlowsEvent) => stage?.deployed(diff?.changed ?? []));
  }
  return (stage ??= new Stage(machinery.clock, machinery.startEngine, () => {
    const configs: NodeConfig[] = [];
    RED.nodes.eachNode((config) => configs.push(config));
    return configs;
  }));
}

/** A Node-RED that loads the pack is a new one. Only under a test helper has there been another in this process. */
export function packLoaded(): void {
  stage?.restart();
}

/** Runs flows that start from now on with another clock and I/O engine, such as virtual ones, or else the real ones. */
export function useMachinery(other: Machinery = REAL): void {
  machinery = other;
  stage = undefined;
}
