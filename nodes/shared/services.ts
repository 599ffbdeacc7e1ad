import type { NodeAPI } from "node-red";
import { startIoProcess } from "../../lib/app/io/start";
import { listeningProcess } from "../../lib/app/show/listening/process";
import type { OpenListening } from "../../lib/app/show/listening/protocol";
import type { Link, LinkEvents } from "../../lib/ports/io/protocol";
import { Services } from "../../lib/play/routing/services";
import type { NodeConfig } from "../../lib/play/routing/wiring";
import { type Clock, eventLoopClock } from "../../lib/base/time/clock";

interface ClockAndEngine {
  clock: Clock;
  startEngine: (events: LinkEvents) => Link;
  openListening?: OpenListening;
}

interface FlowsEvent {
  diff?: { changed: string[] };
}

const REAL: ClockAndEngine = { clock: eventLoopClock, startEngine: startIoProcess };

let clockAndEngine = REAL;
let services: Services | undefined;
const followed = new WeakSet<object>();

/** The services that all of the pack's nodes share. */
export function servicesOf(RED: NodeAPI): Services {
  if (!followed.has(RED.events)) {
    followed.add(RED.events);
    RED.events.on("flows:started", ({ diff }: FlowsEvent) => services?.deployed(diff?.changed ?? []));
  }
  return (services ??= new Services(clockAndEngine.clock, clockAndEngine.startEngine, () => {
    const configs: NodeConfig[] = [];
    RED.nodes.eachNode((config) => configs.push(config));
    return configs;
  }));
}

export const openListening: OpenListening = (report) => (clockAndEngine.openListening ?? listeningProcess)(report);

/** A Node-RED that loads the pack is a new one. Only under a test helper has there been another in this process. */
export function packLoaded(): void {
  services?.restart();
}

/** Runs flows that start from now on with another clock and I/O engine, such as virtual ones, or else the real ones. */
export function useClockAndEngine(other: ClockAndEngine = REAL): void {
  clockAndEngine = other;
  services = undefined;
}
