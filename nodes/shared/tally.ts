import type { Node } from "node-red";
import { type Outcome, Tally } from "../../lib/play/instruments/tally";
import type { Reporter } from "./reporter";

/** Counts a node's notes by outcome, in its status and, for programs, in `node.counts`. */
export function accountFor(node: Node, reporter: Reporter): (outcome: Outcome) => void {
  const tally = new Tally();
  Object.assign(node, { counts: tally.counts });
  return (outcome) => {
    tally.add(outcome);
    reporter.status(["played", "merged", "folded"].includes(tally.worst) ? "green" : "yellow", tally.toString());
  };
}
