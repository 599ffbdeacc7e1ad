/** Who sends to whom in the deployed flows, across links, junctions and subflows. */

interface SubflowPort {
  wires?: { id: string; port?: number }[];
}

/** The parts of a flow's JSON that say where messages go. */
export interface NodeConfig {
  id: string;
  type: string;
  z?: string;
  wires?: string[][];
  /** A disabled node. */
  d?: boolean;
  /** A disabled tab. */
  disabled?: boolean;
  links?: string[];
  mode?: string;
  band?: unknown;
  toBand?: unknown;
  in?: SubflowPort[];
  out?: SubflowPort[];
}

interface Vertex {
  type: string;
  targets: string[];
  /** The band that it is a member of, or plays. */
  band?: string;
  /** For a link call: the links that it calls, and where the answer goes. */
  call?: { links: string[]; onward: string[] };
}

const SUBFLOW = "subflow:";
const LINK_RETURN = "link return";
const PLAYER = "midi-player";
const MEMBER = "band-member";
const TIMEKEEPERS = new Set(["midi-out", "delay-to-total"]);

const isJustWire = (type: string): boolean =>
  ["junction", "link in", "link out"].includes(type) || type.startsWith(SUBFLOW);

function bandOf({ type, band, toBand }: NodeConfig): string | undefined {
  const hasBand = type === MEMBER || type === "show-control" || (type === PLAYER && String(toBand) === "true");
  return hasBand ? (typeof band === "string" ? band.trim() : "") : undefined;
}

export class Wiring {
  private readonly vertices = new Map<string, Vertex>();
  private readonly sources = new Map<string, string[]>();

  constructor(configs: readonly NodeConfig[]) {
    const closed = new Set(
      configs.filter((c) => c.type === "subflow" || (c.type === "tab" && c.disabled)).map((c) => c.id),
    );
    this.expand(
      configs,
      configs.filter(({ z = "" }) => !closed.has(z)),
      "",
      () => [],
    );
    this.connectReturns();
    for (const [id, vertex] of this.vertices) {
      // Whatever plays a band reaches its members with no wire.
      if (vertex.band !== undefined && vertex.type !== MEMBER) vertex.targets.push(...this.membersOf(vertex.band));
      // What goes into a player is a command, not music, so no path leads through one.
      vertex.targets = vertex.targets.filter((target) => (this.vertices.get(target)?.type ?? PLAYER) !== PLAYER);
      for (const target of vertex.targets) this.sources.set(target, [...this.sourcesOf(target), id]);
    }
  }

  targetsOf(id: string): readonly string[] {
    return this.vertices.get(id)?.targets ?? [];
  }

  sourcesOf(id: string): readonly string[] {
    return this.sources.get(id) ?? [];
  }

  /** The ids of a band's `band-member` nodes, in the order of the flows. */
  membersOf(band: string): string[] {
    return [...this.vertices].filter(([, one]) => one.type === MEMBER && one.band === band).map(([id]) => id);
  }

  isJustWire(id: string): boolean {
    return isJustWire(this.vertices.get(id)?.type ?? "");
  }

  /** The node itself and everything that its messages can reach. */
  downstream(id: string): Set<string> {
    return reach(id, (from) => this.targetsOf(from));
  }

  /** The node itself and everything whose messages can reach it. */
  upstream(id: string): Set<string> {
    return reach(id, (to) => this.sourcesOf(to));
  }

  /** Whether a node's output leads only to nodes that honour `due` themselves. Debug nodes have no say. */
  leadsOnlyToTimekeepers(id: string): boolean {
    const typeOf = (other: string): string => this.vertices.get(other)?.type ?? "";
    const ends = reach(id, (from) => (from === id || isJustWire(typeOf(from)) ? this.targetsOf(from) : []));
    ends.delete(id);
    const types = [...ends].map(typeOf).filter((type) => !isJustWire(type) && type !== "debug");
    return types.length > 0 && types.every((type) => TIMEKEEPERS.has(type));
  }

  /** Joins a link return to its caller's wires. With several callers, it would mix up their paths, so it stays loose. */
  private connectReturns(): void {
    const vertices = [...this.vertices];
    const calls = vertices.flatMap(([, { call }]) =>
      call ? [{ ...call, inside: new Set(call.links.flatMap((link) => [...this.downstream(link)])) }] : [],
    );
    for (const [id, vertex] of vertices.filter(([, { type }]) => type === LINK_RETURN)) {
      const [caller, another] = calls.filter(({ inside }) => inside.has(id));
      if (caller && !another) vertex.targets = caller.onward;
    }
  }

  /** Node-RED names a node in a subflow "instance-node", which `prefix` repeats. `exits` are its wires out of there. */
  private expand(
    all: readonly NodeConfig[],
    scope: readonly NodeConfig[],
    prefix: string,
    exits: (id: string, port?: number) => string[],
  ): void {
    const local = new Set(scope.map((config) => config.id));
    const resolve = (id: string): string => (local.has(id) ? prefix + id : id);
    for (const config of scope.filter(({ d }) => !d)) {
      const id = prefix + config.id;
      const outputs = (config.wires ?? []).map((wires, port) => [...wires.map(resolve), ...exits(config.id, port)]);
      const subflow = config.type.startsWith(SUBFLOW) && all.find((other) => SUBFLOW + other.id === config.type);
      if (subflow) {
        const inside = all.filter(({ z }) => z === subflow.id);
        const leaving = (from: string, port = 0): string[] =>
          (subflow.out ?? []).flatMap(({ wires = [] }, index) =>
            wires.some((wire) => wire.id === from && (wire.port ?? 0) === port) ? (outputs[index] ?? []) : [],
          );
        const entering = (subflow.in?.[0]?.wires ?? []).map((wire) => `${id}-${wire.id}`);
        this.vertices.set(id, { type: config.type, targets: [...entering, ...leaving(subflow.id)] });
        this.expand(all, inside, `${id}-`, leaving);
      } else {
        const returns = config.type === "link out" && config.mode === "return";
        const linked = !returns && ["link out", "link call"].includes(config.type) ? (config.links ?? []) : [];
        const wired = config.type === PLAYER ? (outputs[0] ?? []) : outputs.flat();
        this.vertices.set(id, {
          type: returns ? LINK_RETURN : config.type,
          targets: [...wired, ...linked.map(resolve)],
          band: bandOf(config),
          ...(config.type === "link call" && { call: { links: linked.map(resolve), onward: wired } }),
        });
      }
    }
  }
}

function reach(start: string, next: (id: string) => readonly string[]): Set<string> {
  const found = new Set([start]);
  for (const id of found) for (const other of next(id)) found.add(other);
  return found;
}
