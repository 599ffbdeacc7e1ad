import type { NodeAPI, NodeDef } from "node-red";
import { describedProfile } from "../../lib/profiles/described";
import { messageOf } from "../../lib/base/words";
import type { InstrumentNode } from "../shared/instrument";
import { parseSettings } from "../shared/settings";
import { SETTINGS } from "./settings";

export = (RED: NodeAPI): void => {
  RED.nodes.registerType("string-instrument", function (this: InstrumentNode, config: NodeDef) {
    RED.nodes.createNode(this, config);
    try {
      this.profile = describedProfile(parseSettings(SETTINGS, config));
    } catch (error) {
      // Catch nodes do not hear config nodes, so the nodes that use the instrument report this.
      this.profile = `Check the instrument's description. ${messageOf(error)}`;
    }
  });
};
