/** The flows as the editor holds them, and changes to them that Undo can take back. */
import { Wiring } from "../../../lib/play/routing/wiring";
import { asText, portLabel } from "../../shared/editor/register";
import type { FlowNode } from "./new-chain";

/** The parts of the editor's API that its published types lack. */
interface Editor {
  nodes: {
    createCompleteNodeSet(options: { credentials: boolean }): FlowNode[];
    node(id: string): FlowNode | undefined;
    id(): string;
    import(nodes: FlowNode[]): { nodes: FlowNode[]; links: unknown[]; workspaces: unknown[] };
    dirty(isDirty?: boolean): boolean;
    updateConfigNodeUsers(node: FlowNode, options: { action: "add" | "remove" }): void;
  };
  history: { push(event: object): void };
  settings: { httpNodeRoot?: string | false };
  comms: { subscribe(topic: string, listener: (topic: string, data: unknown) => void): void };
  events: {
    on(name: string, listener: () => void): void;
    off(name: string, listener: () => void): void;
    emit(name: string, node: FlowNode): void;
  };
  actions: { add(name: string, action: () => void): void; invoke(name: string): void };
  workspaces: { show(id: string): void };
  view: { redraw(all: boolean): void; reveal(id: string): void };
  editor: { edit(node: FlowNode): void; editConfig(setting: string, type: string, id: string): void };
  sidebar: { addTab(tab: object): void; show(id: string): void };
}

export const EDITOR = (globalThis as unknown as { RED: Editor }).RED;

const DISPATCHERS = ["key-dispatch", "mechbass-dispatch", "drumbot-map"];

export interface EditedMember {
  id: string;
  name: string;
  chain: FlowNode[];
  dispatcher?: FlowNode;
  ports: FlowNode[];
  isSimulated: boolean;
}

export const allNodes = (): FlowNode[] => EDITOR.nodes.createCompleteNodeSet({ credentials: false });

/** The nodes that one feeds, itself first. */
export function fedBy(nodes: readonly FlowNode[], id: string, wiring = new Wiring(nodes)): FlowNode[] {
  return [...wiring.downstream(id)].flatMap((other) => nodes.find((node) => node.id === other) ?? []);
}

export function editedMembers(nodes = allNodes()): EditedMember[] {
  const wiring = new Wiring(nodes);
  return wiring.membersOf("").map((id) => {
    const chain = fedBy(nodes, id, wiring);
    const dispatcher = chain.find(({ type }) => DISPATCHERS.includes(type));
    const ports = nodes.filter((node) => chain.some(({ type, port }) => type === "midi-out" && port === node.id));
    const name = asText(chain[0]?.name) || (dispatcher ? asText(dispatcher.name) || portLabel(dispatcher.id) : "Synth");
    return {
      id,
      name,
      chain,
      dispatcher,
      ports,
      isSimulated: ports.length > 0 && ports.every(({ kind }) => kind === "simulated"),
    };
  });
}

/** Those whose `band-member` is disabled, with their chains as they would be. */
export function switchedOffMembers(nodes: readonly FlowNode[]): EditedMember[] {
  const off = new Set(nodes.filter(({ d }) => d).map(({ id }) => id));
  return editedMembers(nodes.map((node) => ({ ...node, d: false }))).filter(({ id }) => off.has(id));
}

/** The ids of the nodes in these members' chains that no other member uses. */
export function chainsOnlyOf(leaving: readonly EditedMember[], all: readonly EditedMember[]): string[] {
  const kept = all
    .filter(({ id }) => leaving.every((other) => other.id !== id))
    .flatMap(({ chain }) => chain.map(({ id }) => id));
  return leaving.flatMap(({ chain }) => chain.map(({ id }) => id)).filter((id) => !kept.includes(id));
}

/** Makes the changes and adds the nodes as one step of the editor's history. */
export function edit(changes: ReadonlyMap<string, Record<string, unknown>>, added: FlowNode[] = []): void {
  const dirty = EDITOR.nodes.dirty();
  const events: object[] = [];
  for (const [id, settings] of changes) {
    const node = EDITOR.nodes.node(id);
    if (!node || Object.entries(settings).every(([key, value]) => node[key] === value)) continue;
    events.push({
      t: "edit",
      node,
      changes: Object.fromEntries(Object.keys(settings).map((key) => [key, node[key]])),
      changed: node.changed,
      dirty,
    });
    EDITOR.nodes.updateConfigNodeUsers(node, { action: "remove" });
    Object.assign(node, settings, { changed: true, dirty: true, resize: true });
    EDITOR.nodes.updateConfigNodeUsers(node, { action: "add" });
    EDITOR.events.emit("nodes:change", node);
  }
  if (added.length > 0) {
    const { nodes, links, workspaces } = EDITOR.nodes.import(added);
    events.push({ t: "add", nodes: nodes.map(({ id }) => id), links, workspaces, dirty });
  }
  if (events.length === 0) return;
  EDITOR.history.push({ t: "multi", events, dirty });
  EDITOR.nodes.dirty(true);
  EDITOR.view.redraw(true);
}

/** Settles once whatever has changed is deployed. The editor itself tells of a deploy that fails. */
export function deploy(): Promise<void> {
  if (!EDITOR.nodes.dirty()) return Promise.resolve();
  return new Promise((resolve) => {
    const done = (): void => {
      EDITOR.events.off("deploy", done);
      resolve();
    };
    EDITOR.events.on("deploy", done);
    EDITOR.actions.invoke("core:deploy-flows");
  });
}
