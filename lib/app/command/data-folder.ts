import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { filesIn } from "../../base/file-names";
import { writeWhole } from "../../base/files";
import { isRecord, messageOf } from "../../base/words";
import type { FlowNode } from "./flow-file";

export const FLOW_FILE = "flows.json";

export const BANDS = ["keys"] as const;
export type Band = (typeof BANDS)[number];

/** Each band has its own file, so that opening one changes nothing of another's. */
export const flowFileOf = (band?: Band): string => (band ? `flows-${band}.json` : FLOW_FILE);

const tabOf = (band?: Band): string => (band ? `${band}-band.json` : "ensemble.json");

/** After the band's own. The rest follow by name. */
const FIRST_TABS = ["show.json", "lab.json"];

const readFlow = (path: string): FlowNode[] => JSON.parse(readFileSync(path, "utf8")) as FlowNode[];

/** Every shipped flow as one, but for the other bands. A config node that several of them carry is kept once. */
export function firstFlows(shipped: string, hasDashboard: boolean, band?: Band): FlowNode[] {
  const others = [undefined, ...BANDS].filter((other) => other !== band).map(tabOf);
  const files = filesIn(shipped, /\.json$/).filter((file) => !others.includes(file));
  const ordered = new Set([...[tabOf(band), ...FIRST_TABS].filter((file) => files.includes(file)), ...files]);
  const nodes = new Map<string, FlowNode>();
  for (const file of ordered) {
    const flow = readFlow(join(shipped, file));
    // One node of an unknown type would keep every tab from starting.
    if (!hasDashboard && flow.some(({ type }) => type.startsWith("ui-"))) continue;
    for (const node of flow) if (!nodes.has(node.id)) nodes.set(node.id, node);
  }
  return [...nodes.values()];
}

/** Gives a new data folder its first flows. Whatever is already there is the user's, and is never replaced. */
export function prepareDataFolder(folder: string, first: () => FlowNode[], band?: Band): void {
  try {
    mkdirSync(join(folder, "songs"), { recursive: true });
    const flows = join(folder, flowFileOf(band));
    if (!existsSync(flows)) writeWhole(flows, [JSON.stringify(first(), null, 4)]);
  } catch (error) {
    throw new Error(`Cannot use "${folder}" as the data folder (${messageOf(error)}). Choose another with --data.`, {
      cause: error,
    });
  }
}

/** A flow file that cannot be read has none. Node-RED says what is wrong with it. */
export function hasDashboardPage(flowFile: string): boolean {
  try {
    return readFlow(flowFile).some((node) => isRecord(node) && node.type === "ui-page");
  } catch {
    return false;
  }
}
