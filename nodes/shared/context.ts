import type { Node } from "node-red";
import type { Services } from "../../lib/play/routing/services";
import type { Reporter } from "./reporter";

/** What every node is built with. */
export interface NodeContext {
  node: Node;
  services: Services;
  reporter: Reporter;
}
