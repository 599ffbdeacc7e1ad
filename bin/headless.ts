/** Node-RED inside this process, with no editor, no port, and no files of its own. */
import type { EventEmitter } from "node:events";
import { createRequire } from "node:module";
import type { FlowNode } from "../lib/app/command/flow-file";
import { isRecord } from "../lib/base/words";
import { findNodeRed, PACKAGE_ROOT } from "./package";

interface NodeRed {
  init(settings: object): void;
  start(): Promise<void>;
  stop(): Promise<void>;
  events: EventEmitter;
  hooks: {
    add(
      name: "onReceive",
      hook: (event: { msg: Record<string, unknown>; destination: { node: { type: string } } }) => void,
    ): void;
  };
  nodes: { getNode(id: string): { receive(msg: object): void } | null };
}

export interface Listeners {
  warning(text: string): void;
  error(text: string): void;
  /** What a node would tell the editor. */
  notice(topic: string, data: unknown): void;
}

/** Node-RED's levels. */
const [ERROR, WARNING] = [20, 30];

export async function startHeadless(
  flows: FlowNode[],
  userDir: string,
  listeners: Listeners,
): Promise<Pick<NodeRed, "nodes" | "stop">> {
  const RED = createRequire(__filename)(findNodeRed()) as NodeRed;
  const give = (value?: unknown) => (): Promise<unknown> => Promise.resolve(value);
  const handler = () => (entry: { level: number; msg: unknown; id?: string }) => {
    // Node-RED's own complaints, such as of a data folder with no packages, name no node and stop nothing.
    if (!entry.id) return;
    if (entry.level <= ERROR) listeners.error(String(entry.msg));
    else if (entry.level === WARNING) listeners.warning(String(entry.msg));
  };
  RED.init({
    userDir,
    nodesDir: [PACKAGE_ROOT],
    httpAdminRoot: false,
    httpNodeRoot: false,
    credentialSecret: false,
    telemetry: { enabled: false },
    externalModules: { autoInstall: false, palette: { allowInstall: false }, modules: { allowInstall: false } },
    logging: { tutti: { level: "warn", handler } },
    storageModule: {
      init: give(),
      getFlows: give(flows),
      saveFlows: give(),
      getCredentials: give({}),
      saveCredentials: give(),
    },
  });
  RED.events.on("comms", ({ topic, data }: { topic: string; data: unknown }) => listeners.notice(topic, data));
  // An error that a Catch node takes is not logged.
  RED.hooks.add("onReceive", ({ msg: { error }, destination }) => {
    if (destination.node.type === "experiment-sweep" && isRecord(error)) listeners.error(String(error.message));
  });
  await new Promise<void>((resolve, reject) => {
    RED.events.once("flows:started", resolve);
    RED.events.on("runtime-event", ({ payload }: { payload?: { error?: string; types?: string[] } }) => {
      if (payload?.error)
        reject(
          new Error(
            payload.types
              ? `The flow needs nodes that are not installed: ${payload.types.join(", ")}.`
              : `The flow cannot start (${payload.error}).`,
          ),
        );
    });
    RED.start().catch(reject);
  });
  return RED;
}
