/** The Node-RED flow that does what a MechSync configuration does. */
import { createHash } from "node:crypto";
import { LEFT, spread, widthOf } from "./canvas";
import type { ConfigNode, Mention } from "./config";
import { targetsOf } from "./graph";
import { arrange, type Vertex } from "./grid";

export type FlowNode = Record<string, unknown> & { id: string; type: string };

type Locate = (source: Mention) => { file: string; folder: string };

interface Planned extends Vertex {
  /** Absent for a junction. */
  node?: { type: string; name: string };
}

const COMMENT = "Connect your programs and robots to the virtual MIDI ports of these names";
const ADVICE =
  "Each **midi in** and **midi out** opens a virtual port with the name that it had in MechSync.\n\n" +
  "To reach a device directly, or to try a simulated robot, edit the node's port and change its kind.";

function settingsOf(node: ConfigNode, port: string, locate: Locate): { type: string } & Record<string, unknown> {
  switch (node.type) {
    case "Input":
      return { type: "midi-in", version: 1, port, channels: "", types: "", format: "message" };
    case "Output":
      return { type: "midi-out", version: 1, port };
    // MechSync neither folds a note into range nor finds a related drum.
    case "MechBass":
      return { type: "mechbass-dispatch", version: 1, outOfRange: "drop", lookaheadMs: 0, rescue: false };
    case "DrumBot":
      return { type: "drumbot-map", version: 1, arms: node.arms, related: false, unmapped: "pass" };
    case "DelayNode":
      return {
        type: "delay-to-total",
        version: 1,
        mode: node.isTotal ? "total" : "fixed",
        durationMs: node.durationMs,
      };
    case "PyNode":
      return { type: "python-function", version: 1, ...locate(node.source), durationMs: node.durationMs };
    case "DebugNode":
      return { type: "debug", active: true, tosidebar: true, console: false, complete: "payload", targetType: "msg" };
  }
}

/** The same nodes give the same flow, in whatever order they are listed. */
export function buildFlow(config: readonly ConfigNode[], title: string, locate: Locate): FlowNode[] {
  const nodes = config.toSorted((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
  const seed = JSON.stringify([title, nodes.map(({ name }) => name)]);
  const hash = createHash("sha256").update(seed);
  const idOf = (role: string, key = ""): string => hash.copy().update(`${role} ${key}`).digest("hex").slice(0, 16);
  // Keys are quoted, so that none can be mistaken for one that is made from another.
  const keyOf = (name: string): string => JSON.stringify(name);

  const plan = nodes.flatMap((one): Planned[] => {
    const { type, ...settings } = settingsOf(one, idOf("port", one.name), locate);
    const node = { type, name: one.name, ...settings };
    const [key, targets] = [keyOf(one.name), targetsOf(one).map(keyOf)];
    if (one.type !== "DebugNode" || targets.length === 0) return [{ key, targets, node }];
    // MechSync's debug node passes messages on. Node-RED's has no output, so it hangs off a junction.
    return [
      { key, targets: [...targets, `${key} debug`] },
      { key: `${key} debug`, targets: [], node },
    ];
  });
  const planned = new Map(plan.map(({ key, node }) => [key, node]));

  const z = idOf("tab");
  const flow: FlowNode[] = [
    { id: z, type: "tab", label: title, disabled: false, info: "Imported from a MechSync configuration." },
    {
      id: idOf("comment"),
      type: "comment",
      z,
      name: COMMENT,
      info: ADVICE,
      x: LEFT + widthOf(COMMENT) / 2,
      y: 40,
      wires: [],
    },
  ];
  let top = 80;
  for (const cells of arrange(plan)) {
    const { centres, box } = spread(cells, (key) => planned.get(key)?.name, top);
    const g = idOf("group", cells[0]?.key);
    const members = cells.map(({ key, targets }): FlowNode => {
      const node = planned.get(key) ?? { type: "junction" };
      const wires = ["midi-out", "debug"].includes(node.type) ? [] : [targets.map((target) => idOf("node", target))];
      return { id: idOf("node", key), ...node, z, g, ...centres.get(key), wires };
    });
    const inputs = members.filter(({ type }) => type === "midi-in").map(({ name }) => String(name));
    const name = inputs.length === 0 ? "No input" : `From ${inputs[0] ?? ""}${inputs.length > 1 ? " and others" : ""}`;
    flow.push(
      { id: g, type: "group", z, name, style: { label: true }, nodes: members.map(({ id }) => id), ...box },
      ...members,
    );
    top += box.h + 18;
  }
  for (const { name } of nodes.filter(({ type }) => type === "Input" || type === "Output")) {
    flow.push({ id: idOf("port", name), type: "midi-port", version: 1, name, kind: "virtual", address: name });
  }
  return flow;
}
