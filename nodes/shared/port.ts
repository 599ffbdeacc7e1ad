import type { Node, NodeAPI } from "node-red";
import type { InstrumentAction } from "../../lib/ports/instrument-action";
import type { PortSpec } from "../../lib/ports/port-spec";
import type { PortState, Strike, Trace } from "../../lib/ports/io/protocol";
import { shortCount } from "../../lib/base/words";
import type { Reporter } from "./reporter";

export interface Port {
  spec: PortSpec;
  label: string;
  /** Told of each note that a simulated instrument on this port sounds. */
  strikeListeners: Set<(strike: Strike) => void>;
  /** Told of all that it does, once by each node that sends to it. */
  actionListeners: Set<(action: InstrumentAction) => void>;
  /** Told of the messages that asked for a trace, once they have left. */
  traceListeners: Set<(traces: Trace[]) => void>;
  /** Told, in words, of notes that went stale on their way here. */
  staleListeners: Set<(text: string) => void>;
  /** The shows whose visitors have this keyboard to themselves. */
  reservedBy: Set<string>;
}

export interface PortNode extends Node {
  /** The port, or what is wrong with its settings. */
  port: Port | string;
}

export function portOf(RED: NodeAPI, id: string): Port {
  const port = (RED.nodes.getNode(id) as Partial<PortNode> | null)?.port;
  if (port === undefined) throw new Error("No MIDI port is chosen. Open this node and choose or add one.");
  if (typeof port === "string") throw new Error(port);
  return port;
}

/** Shows a port's state, how many messages have gone through it, and how far another computer's clock may be out. */
export function showPort(
  reporter: Reporter,
  { spec }: Port,
  state: PortState,
  count: number,
  verb: string,
  uncertaintyMs?: number,
): void {
  if (state.state === "down") reporter.status("red", state.brief, "ring");
  else if (state.state !== "open") reporter.status("grey", state.state, "ring");
  else {
    const link = uncertaintyMs === undefined ? "connected" : `±${uncertaintyMs.toFixed(uncertaintyMs < 10 ? 1 : 0)} ms`;
    // UDP has no connection, so OSC cannot tell whether anything is there.
    const kind = spec.kind === "simulated" ? "simulated" : spec.kind === "osc" ? "OSC" : link;
    reporter.status("green", count === 0 ? kind : `${kind} ${shortCount(count)} ${verb}`);
  }
}
