import type { Wiring } from "./wiring";

/** What a node does to a message's latency. */
export interface Cost {
  mode: "fixed" | "total" | "auto";
  /** The delay of `fixed`, or the total of `total`. */
  durationMs: number;
  /** Time that the instrument takes by itself: it counts as latency, but does not move `due`. */
  deviceMs: number;
  group?: string;
}

export interface Costed {
  readonly label: string;
  readonly cost?: Cost;
}

export interface PathLatency {
  latencyMs: number;
  /** The node that adds the most to it. */
  slowest?: { label: string; addsMs: number };
}

/** The latencies that the wires show, before any message has been sent. */
export class Latencies {
  private readonly arriving = new Map<string, PathLatency>();
  private readonly totals = new Map<string | undefined, number>();
  private readonly delaysAfter = new Map<string, number>();
  private readonly playingNodes: ReadonlyMap<string, Costed>;

  constructor(
    private readonly wiring: Wiring,
    playingNodes: ReadonlyMap<string, Costed>,
  ) {
    this.playingNodes = new Map(playingNodes);
    // Totals come first, so that paths are never remembered with a total that is only half worked out.
    for (const { cost } of playingNodes.values()) if (cost?.mode === "auto") this.totalOf(cost);
    this.arriving.clear();
  }

  /** The slowest path into a node. */
  into(id: string): PathLatency {
    let path = this.arriving.get(id);
    if (path) return path;
    path = { latencyMs: 0 };
    // Stored before the search, so that a loop of wires ends it.
    this.arriving.set(id, path);
    for (const source of this.wiring.sourcesOf(id)) {
      const other = this.outOf(source);
      if (other.latencyMs > path.latencyMs) path = other;
    }
    this.arriving.set(id, path);
    return path;
  }

  /** The total that a `total` or `auto` node pads to. */
  totalOf({ mode, group, durationMs }: Cost): number {
    if (mode !== "auto") return durationMs;
    let totalMs = this.totals.get(group);
    if (totalMs !== undefined) return totalMs;
    this.totals.set(group, (totalMs = 0));
    for (const [id, { cost }] of this.playingNodes) {
      if (cost?.mode === "auto" && cost.group === group)
        totalMs = Math.max(totalMs, this.into(id).latencyMs + cost.deviceMs);
    }
    this.totals.set(group, totalMs);
    return totalMs;
  }

  /** Raises a group's total for a path that the wires did not show. Says whether that can settle it. */
  raise(id: string, { group }: Cost, totalMs: number): boolean {
    const behindAFellow = [...this.wiring.upstream(id)].some((other) => {
      const cost = this.playingNodes.get(other)?.cost;
      return other !== id && cost?.mode === "auto" && cost.group === group;
    });
    // Behind a node of its own group, each raise would come back as a need for another.
    if (behindAFellow) return false;
    this.totals.set(group, totalMs);
    this.delaysAfter.clear();
    return true;
  }

  /** How much later than its own `due` a node's output leaves the furthest port. */
  delayAfter(id: string): number {
    const known = this.delaysAfter.get(id);
    if (known !== undefined) return known;
    const seen = new Set([id]);
    const after = (from: string, latencyMs: number): number => {
      let longestMs = 0;
      for (const target of this.wiring.targetsOf(from)) {
        if (seen.has(target)) continue;
        seen.add(target);
        const cost = this.playingNodes.get(target)?.cost;
        const delayMs = cost ? this.delayOf(cost, latencyMs) : 0;
        longestMs = Math.max(longestMs, delayMs + after(target, latencyMs + delayMs + (cost?.deviceMs ?? 0)));
      }
      return longestMs;
    };
    const afterMs = after(id, this.outOf(id).latencyMs);
    this.delaysAfter.set(id, afterMs);
    return afterMs;
  }

  /** How far a node moves the `due` of a message that arrives with this latency. */
  delayOf(cost: Cost, latencyMs: number): number {
    return cost.mode === "fixed" ? cost.durationMs : Math.max(0, this.totalOf(cost) - cost.deviceMs - latencyMs);
  }

  private outOf(id: string): PathLatency {
    const path = this.into(id);
    const playingNode = this.playingNodes.get(id);
    if (!playingNode?.cost) return path;
    const addsMs = this.delayOf(playingNode.cost, path.latencyMs) + playingNode.cost.deviceMs;
    const slowest = addsMs > (path.slowest?.addsMs ?? 0) ? { label: playingNode.label, addsMs } : path.slowest;
    return { latencyMs: path.latencyMs + addsMs, slowest };
  }
}
