import type { Services } from "../routing/services";

/** How long after its `origin` a node's output sounds, on the slowest path that the wires show. */
export function latencyAfter(services: Pick<Services, "wiring" | "latencies" | "costOf">, id: string): number {
  const { wiring, latencies } = services;
  const slowest = new Map<string, number>();
  // `path` ends a loop of wires.
  const visit = (from: string, latencyMs: number, path: readonly string[]): void => {
    if (path.includes(from) || latencyMs <= (slowest.get(from) ?? -1)) return;
    slowest.set(from, latencyMs);
    for (const target of wiring.targetsOf(from)) {
      const cost = services.costOf(target);
      visit(target, latencyMs + (cost ? latencies.delayOf(cost, latencyMs) + cost.deviceMs : 0), [...path, from]);
    }
  };
  visit(id, 0, []);
  return Math.max(...slowest.values());
}
