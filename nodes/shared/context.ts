import type { Node } from "node-red";
import type { Stage } from "../../lib/play/routing/services";
import type { Voice } from "./reporter";

/** What every node is built with. */
export interface NodeContext {
  node: Node;
  stage: Stage;
  voice: Voice;
}

