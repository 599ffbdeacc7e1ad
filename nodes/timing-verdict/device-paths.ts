/** Reads from the wires which device a test has played, and what the running flows already count for it. */
import type { NodeAPI } from "node-red";
import { sum } from "../../lib/base/numbers";
import { type Counter, type DevicePaths, UNKNOWN_PATHS } from "../../lib/measure/calibration/device-advice";
import type { Services } from "../../lib/play/routing/services";

interface Deployed {
  id: string;
  type: string;
  name?: string;
  label?: string;
  z?: string;
  wires?: string[][];
}

const KINDS = new Map<string | undefined, Counter["kind"]>([
  ["drumbot-map", "robot"],
  ["delay-to-total", "delay"],
]);

export function devicePaths(RED: NodeAPI, services: Services, verdictId: string): DevicePaths {
  const { wiring, latencies } = services;
  const nodeOf = (id: string): Deployed | null => RED.nodes.getNode(id);
  const [test, another] = [...wiring.upstream(verdictId)].map(nodeOf).filter((node) => node?.type === "test-notes");
  if (!test || another) return UNKNOWN_PATHS;

  const tabs = new Map<string | undefined, string | undefined>();
  const running = new Set<string>();
  RED.nodes.eachNode(({ id, type, label }: Deployed) => {
    // The nodes inside a subflow are found from its instance.
    for (const reached of running.has(id) ? [] : wiring.downstream(id)) running.add(reached);
    if (type === "tab") tabs.set(id, label);
  });
  const counterOf = (id: string): Counter[] => {
    const { type, name, z } = nodeOf(id) ?? {};
    const [kind, cost, tab] = [KINDS.get(type), services.costOf(id), tabs.get(z)];
    const label = `${name ? `"${name}"` : `the ${type}`}${tab ? ` on the tab "${tab}"` : ""}`;
    return kind && cost ? [{ kind, label, countsMs: cost.deviceMs }] : [];
  };
  const portsOf = (targets: string[]): string[] => targets.flatMap((id) => services.destinationsOf(id));
  /** One for each counter that no other comes after, with those before it. */
  const pathsTo = (targets: string[]): Counter[][] => {
    const ports = portsOf(targets);
    const counters = [...running].filter(
      (id) => counterOf(id).length > 0 && portsOf([id]).some((port) => ports.includes(port)),
    );
    return counters
      .filter((id) => !counters.some((other) => other !== id && wiring.downstream(id).has(other)))
      .map((id) => [...wiring.upstream(id)].reverse().flatMap(counterOf));
  };
  const heldMs = (targets: string[]): number =>
    Math.max(
      0,
      ...targets.map((id) => {
        const cost = services.costOf(id);
        return (cost ? latencies.delayOf(cost, 0) : 0) + latencies.delayAfter(id);
      }),
    );

  const [reference = [], device = []] = test.wires ?? [];
  const held = heldMs(device) - heldMs(reference);
  // On one port, the wires do not say which path plays which.
  if (portsOf(reference).some((port) => portsOf(device).includes(port))) return { ...UNKNOWN_PATHS, heldMs: held };
  return {
    paths: pathsTo(device),
    heldMs: held,
    referenceMs: Math.max(0, ...pathsTo(reference).map((path) => sum(path.map(({ countsMs }) => countsMs)))),
  };
}
