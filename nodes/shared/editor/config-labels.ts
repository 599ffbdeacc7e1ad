/** Each imported flow brings its own "Send board", and one list shows them all. */
import type { EditorRED } from "node-red";

declare const RED: EditorRED;

/** What the editor keeps of any node, which its published types lack. */
interface Held {
  id?: string;
  type?: string;
  label?: string;
  z?: string;
  users?: Held[];
}

const MOST_TABS = 2;

function tabsOf({ z, users = [] }: Held): string {
  const ids = new Set([z, ...users.map((user) => user.z)]);
  const tabs: string[] = [];
  RED.nodes.eachWorkspace((tab) => {
    const { id, label = "" } = tab as Held;
    if (ids.has(id)) tabs.push(label);
    return true;
  });
  return tabs.length > MOST_TABS ? `${tabs.length} tabs` : tabs.join(", ");
}

/** A config node's label. If another has the same, the tabs that use it are added, and then a number. */
export function distinctLabel<N extends object>(node: N, labelOf: (node: N) => string): string {
  const [label, { id, type }] = [labelOf(node), node as Held];
  const twins: Held[] = [];
  RED.nodes.eachConfig((other) => {
    if ((other as Held).type === type && labelOf(other as unknown as N) === label) twins.push(other);
    return true;
  });
  if (twins.every((twin) => twin.id === id)) return label;
  const tabs = tabsOf(node);
  const alike = twins.filter((twin) => tabsOf(twin) === tabs);
  const place = alike.length > 1 ? alike.findIndex((twin) => twin.id === id) + 1 : 0;
  return `${label}${tabs && ` on ${tabs}`}${place > 0 ? ` (${place})` : ""}`;
}
