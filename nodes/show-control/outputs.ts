import type { Node, NodeAPI } from "node-red";
import { longestPanMs, MECHBASS } from "../../lib/profiles/string-profile";
import type { Outcome } from "../../lib/play/instruments/tally";
import { DRUMBOT } from "../../lib/play/rehearsal/show-setup";
import { type ShowOutputs, type Route, ROUTES, ROUTES_TO } from "../../lib/app/show/outputs";
import type { Instrument } from "../../lib/app/show/view";
import { setupOf } from "../shared/rehearsal-setup";
import type { NodeContext } from "../shared/context";
import type { Port } from "../shared/port";

type Counting = Node & { counts?: Record<Outcome, number> };

/** The show's view of the nodes on its outputs. */
export function outputsOf(RED: NodeAPI, { node, services }: NodeContext, bass?: Port, keyboard?: Port): ShowOutputs {
  const targetsOf = (routes: readonly Route[]): string[] =>
    routes.flatMap((route) => (node as Node & { wires?: string[][] }).wires?.[ROUTES.indexOf(route)] ?? []);
  const fedBy = (routes: readonly Route[]): string[] => [
    ...new Set(targetsOf(routes).flatMap((id) => [...services.wiring.downstream(id)])),
  ];
  const total = (instrument: Instrument, of: (id: string) => number | undefined): number =>
    fedBy(ROUTES_TO[instrument]).reduce((sum, id) => sum + (of(id) ?? 0), 0);
  const counted = (instrument: Instrument, outcome: Outcome): number =>
    total(instrument, (id) => (RED.nodes.getNode(id) as Counting | null)?.counts?.[outcome]);

  const outputs: ShowOutputs = {
    send(route, message, timing, trace) {
      // A copy, because the song's own message is played again.
      const msg = { payload: structuredClone(message), timing, tutti: { take: services.take, trace } };
      node.send(ROUTES.map((other) => (other === route ? msg : null)));
    },
    cancel(instrument) {
      for (const id of targetsOf(ROUTES_TO[instrument])) services.stop(id);
    },
    totalMs: () => Math.max(0, ...fedBy(ROUTES).map((id) => services.latencies.into(id).latencyMs)),
    latencyMs: (instrument) =>
      instrument === "bass"
        ? longestPanMs(outputs.profile())
        : total(instrument, (id) => services.costOf(id)?.deviceMs),
    profile: () => setupOf(node, "strings", "")?.profile ?? MECHBASS,
    robots: () => ({
      strings: setupOf(node, "strings", "") ?? { profile: MECHBASS },
      drums: setupOf(node, "drums", "") ?? DRUMBOT,
    }),
    tally: (instrument) => ({ stolen: counted(instrument, "stolen"), dropped: counted(instrument, "dropped") }),
    moved(channel, fret) {
      if (bass) services.carriagesOf([bass.spec.identity]).move(channel, fret, outputs);
    },
    reserveKeyboard: (reserved) => void keyboard?.reservedBy[reserved ? "add" : "delete"](node.id),
  };
  return outputs;
}
