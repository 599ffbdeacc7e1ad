/** The flow that `tutti run` is given. */
import { statSync } from "node:fs";
import { join } from "node:path";
import { filesIn } from "../../base/file-names";
import { readSmallFile } from "../../base/files";
import { Wiring } from "../../play/routing/wiring";
import { decodeText } from "../../base/text";
import { isRecord, messageOf } from "../../base/words";

const FLOW_LIMIT_BYTES = 20 * 2 ** 20;

export type FlowNode = { id: string; type: string } & Record<string, unknown>;

function locate(name: string, shipped: string): string {
  const path = [name, join(shipped, name), join(shipped, `${name}.json`)].find((one) =>
    statSync(one, { throwIfNoEntry: false })?.isFile(),
  );
  if (path) return path;
  throw new Error(
    `There is no flow "${name}". Give a file, or one of: ${filesIn(shipped, /\.json$/)
      .map((file) => file.replace(".json", ""))
      .join(", ")}.`,
  );
}

/** A config node that nothing names may be of a type that is not installed here, such as a dashboard's. */
function withoutUnused(nodes: FlowNode[]): FlowNode[] {
  const named = new Set(
    nodes.flatMap((node) => Object.entries(node).flatMap(([key, value]) => (key === "id" ? [] : [value]))),
  );
  const kept = nodes.filter(
    ({ id, type, wires }) =>
      wires !== undefined || ["tab", "subflow", "group", "global-config"].includes(type) || named.has(id),
  );
  return kept.length === nodes.length ? kept : withoutUnused(kept);
}

/** `only` keeps the experiments whose names contain it. Tabs without one are left out, so no robot starts to play. */
export function readExperiments(name: string, shipped: string, only = ""): { nodes: FlowNode[]; sweeps: FlowNode[] } {
  const path = locate(name, shipped);
  const text = decodeText(readSmallFile(path, FLOW_LIMIT_BYTES));
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch (error) {
    throw new Error(`"${path}" is not a flow: ${messageOf(error)}`, { cause: error });
  }
  const all: unknown = isRecord(parsed) ? parsed.flows : parsed;
  if (
    !Array.isArray(all) ||
    !all.every(
      (node): node is FlowNode => isRecord(node) && typeof node.id === "string" && typeof node.type === "string",
    )
  ) {
    throw new Error(`"${path}" is not a flow. Export one from the editor.`);
  }
  const isOff = (node?: FlowNode): boolean => node?.d === true || node?.disabled === true;
  const present = all.filter(
    (node) => node.type === "experiment-sweep" && !isOff(node) && !isOff(all.find(({ id }) => id === node.z)),
  );
  if (present.length === 0) throw new Error(`"${path}" has no experiment to run: it needs an experiment-sweep node.`);
  const sweeps = present.filter((node) => String(node.name).toLowerCase().includes(only.toLowerCase()));
  if (sweeps.length === 0)
    throw new Error(
      `No experiment is called "${only}". The flow has: ${present.map((node) => String(node.name)).join(", ")}.`,
    );

  const wiring = new Wiring(all);
  const silent = sweeps.find(
    ({ id }) => !all.some((node) => node.type === "latency-report" && wiring.downstream(id).has(node.id)),
  );
  if (silent)
    throw new Error(
      `"${String(silent.name)}" ends in no report. Wire its results to latency-stats, and that to latency-report.`,
    );

  const used = new Set(sweeps.map(({ z }) => z));
  const idle = new Set<unknown>(all.filter(({ id, type }) => type === "tab" && !used.has(id)).map(({ id }) => id));
  // Nodes that were exported without their tab still need one.
  const tabs = [...used]
    .filter((z) => typeof z === "string" && !all.some(({ id }) => id === z))
    .map((z) => ({ id: String(z), type: "tab" }));
  return { nodes: [...tabs, ...withoutUnused(all.filter(({ id, z }) => !idle.has(id) && !idle.has(z)))], sweeps };
}
