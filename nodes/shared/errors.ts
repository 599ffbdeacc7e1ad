/** Errors from any tab, which a Catch node cannot give. */
import type { Node, NodeAPI } from "node-red";
import { messageOf } from "../../lib/base/words";

type Listener = (source: Node, text: string) => void;

const listeners = new Set<Listener>();

export function tellOfError(source: Node, text: string): void {
  for (const listener of listeners) listener(source, text);
}

/** Hears of the pack's own errors, and of each message that any node fails on. Gives the function that ends it. */
export function watchErrors(RED: NodeAPI, watcherId: string, listener: Listener): () => void {
  const hook = `onComplete.tutti-${watcherId.replaceAll(".", "-")}` as const;
  listeners.add(listener);
  // Node-RED's test helper has no hooks.
  const { hooks } = RED as Partial<NodeAPI>;
  hooks?.add(hook, ({ error, node }: { error?: Error; node: { node: Node } }) => {
    if (error) listener(node.node, messageOf(error));
  });
  return () => {
    listeners.delete(listener);
    hooks?.remove(hook);
  };
}
