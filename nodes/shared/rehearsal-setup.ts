/** The players and robots of the running flows, as they are set up now, so that a rehearsal matches the show. */
import type { Node } from "node-red";
import type { MapperOptions } from "../../lib/play/instruments/drum-mapper";
import type { KeyedSetup } from "../../lib/play/keys/key-planner";
import type { Playing, StringRobotSetup } from "../../lib/play/rehearsal/show-setup";

interface Setups {
  player: Playing & { file: string; toBand: boolean; band: string };
  strings: StringRobotSetup;
  drums: MapperOptions;
  keys: KeyedSetup;
}

const registered: { [R in keyof Setups]: Map<Node, () => Setups[R]> } = {
  player: new Map(),
  strings: new Map(),
  drums: new Map(),
  keys: new Map(),
};

export function registerForRehearsal<R extends keyof Setups>(node: Node, role: R, setup: () => Setups[R]): void {
  registered[role].set(node, setup);
  node.on("close", () => registered[role].delete(node));
}

/** Whether a node of this role runs on the asker's tab, or with `isAnywhere`, on any. */
export const hasSetup = (asker: Node, role: keyof Setups, isAnywhere = false): boolean =>
  [...registered[role].keys()].some((node) => isAnywhere || node.z === asker.z);

/** Every running node of this role, with its setup. */
export const setupsOf = <R extends keyof Setups>(role: R): [Node, Setups[R]][] =>
  [...registered[role]].map(([node, setup]) => [node, setup()]);

export const setupAt = <R extends keyof Setups>(node: Node, role: R): Setups[R] | undefined =>
  registered[role].get(node)?.();

/**
 * The setup of the node with this name. With no name, it is that of the nearest node: on the asker's tab if one is, and
 * among those the first by name, which does not change from one deploy to the next.
 */
export function setupOf<R extends keyof Setups>(asker: Node, role: R, name: string): Setups[R] | undefined {
  const isAway = (node: Node): number => Number(node.z !== asker.z);
  const label = (node: Node): string => `${node.name ?? ""} ${node.id}`;
  const [found] = [...registered[role]]
    .filter(([node]) => name === "" || node.name?.trim() === name)
    .sort(([a], [b]) => isAway(a) - isAway(b) || label(a).localeCompare(label(b)));
  if (!found && name !== "") throw new Error(`No running node is called "${name}". Open this node and choose another.`);
  return found?.[1]();
}
