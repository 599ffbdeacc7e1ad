/** Checks how a configuration's nodes are joined, whatever order they are listed in. */
import { DRUMBOT_LATENCY_MS } from "../../profiles/drum-kit";
import { longestPanMs, MECHBASS } from "../../profiles/string-profile";
import { type Cost, Latencies } from "../../play/routing/latencies";
import { Padding } from "../../play/routing/padding";
import { Wiring } from "../../play/routing/wiring";
import { quote } from "../../base/words";
import type { ConfigNode } from "./config";
import type { ImportFindings } from "./findings";

function findCycles(byName: ReadonlyMap<string, ConfigNode>, findings: ImportFindings): void {
  const cleared = new Set<ConfigNode>();
  const walk = (node: ConfigNode, path: string[]): void => {
    if (cleared.has(node)) return;
    for (const { name, line } of node.next) {
      const target = byName.get(name);
      if (path.includes(name)) {
        const loop = [...path.slice(path.indexOf(name)), name].map(quote).join(" -> ");
        findings.problem(line, `This "next" closes a cycle, so notes would go round for ever: ${loop}.`);
      } else if (target) walk(target, [...path, name]);
    }
    cleared.add(node);
  };
  for (const node of byName.values()) walk(node, [node.name]);
}

export function checkLinks(nodes: readonly ConfigNode[], findings: ImportFindings): void {
  const byName = new Map<string, ConfigNode>();
  for (const node of nodes.filter(({ name }) => name !== "")) {
    const first = byName.get(node.name);
    if (first) findings.problem(node.line, `The name ${quote(node.name)} is already used on line ${first.line}.`);
    else byName.set(node.name, node);
  }
  for (const node of nodes) {
    for (const { name, line } of node.next.filter((next) => next.name !== "")) {
      const target = byName.get(name);
      if (!target) findings.problem(line, `"next" is ${quote(name)}, but no node has that name.`);
      else if (target.type === "Input")
        findings.problem(line, `"next" is ${quote(name)}, but nothing can lead into an Input.`);
      else if (node.type === "Output") findings.note(line, 'An Output passes nothing on, so its "next" is ignored.');
    }
    if (node.next.length === 0 && node.type !== "Output" && node.type !== "DebugNode")
      findings.note(node.line, `${quote(node.name)} has no "next", so its notes go nowhere.`);
  }
  findCycles(byName, findings);
}

/** The names of the nodes that get this one's messages. */
export function targetsOf({ type, next }: ConfigNode): string[] {
  return type === "Output" ? [] : [...new Set(next.map(({ name }) => name))];
}

function costOf(node: ConfigNode): Cost {
  const free: Cost = { mode: "fixed", durationMs: 0, deviceMs: 0 };
  if (node.type === "MechBass") return { ...free, durationMs: longestPanMs(MECHBASS) };
  if (node.type === "DrumBot") return { ...free, deviceMs: DRUMBOT_LATENCY_MS };
  if (node.type === "DelayNode" && node.isTotal) return { ...free, mode: "total", durationMs: node.durationMs };
  return "durationMs" in node ? { ...free, durationMs: node.durationMs } : free;
}

/** Uses the running flow's own arithmetic, so that what is accepted here also deploys. */
export function checkTotals(nodes: readonly ConfigNode[], findings: ImportFindings): void {
  const wiring = new Wiring(nodes.map((node) => ({ id: node.name, type: node.type, wires: [targetsOf(node)] })));
  const latencies = new Latencies(
    wiring,
    new Map(nodes.map((node) => [node.name, { label: node.name, cost: costOf(node) }])),
  );
  for (const node of nodes) {
    if (node.type !== "DelayNode" || !new Padding(node.name, costOf(node), () => latencies).check()) continue;
    const { latencyMs, slowest } = latencies.into(node.name);
    const neededMs = Math.ceil(latencyMs);
    findings.problem(
      node.durationLine,
      `The total of ${quote(node.name)} is too short: it is ${node.durationMs} ms, but the path through ` +
        `${quote(slowest?.label)} needs ${Math.round(latencyMs)} ms. Raise the duration to ${neededMs / 1000} or more.`,
    );
  }
}
