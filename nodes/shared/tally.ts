import type { Node } from "node-red";
import { type Outcome, Tally } from "../../lib/play/instruments/tally";
import type { Voice } from "./reporter";

/** Counts a node's notes by outcome, in its status and, for programs, in `node.counts`. */
export function accountFor(node: Node, voice: Voice): (outcome: Outcome) => void {
  const tally = new Tally();
  Object.assign(node, { counts: tally.counts });
  return (outcome) => {
    tally.add(outcome);
    voice.status(tally.worst === "played" || tally.worst === "folded" ? "green" : "yellow", tally.toString());
  };
}
