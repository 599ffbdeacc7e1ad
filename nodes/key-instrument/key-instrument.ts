import type { NodeAPI, NodeDef } from "node-red";
import { describedKeyProfile } from "../../lib/profiles/described-keys";
import type { KeyProfile } from "../../lib/profiles/key-profile";
import { messageOf } from "../../lib/base/words";
import type { InstrumentNode } from "../shared/instrument";
import { parseSettings } from "../shared/settings";
import { SETTINGS } from "./settings";

export = (RED: NodeAPI): void => {
  RED.nodes.registerType("key-instrument", function (this: InstrumentNode<KeyProfile>, config: NodeDef) {
    RED.nodes.createNode(this, config);
    try {
      this.profile = describedKeyProfile(parseSettings(SETTINGS, config));
    } catch (error) {
      // Catch nodes do not hear config nodes, so the nodes that use the instrument report this.
      this.profile = `Check the instrument's description. ${messageOf(error)}`;
    }
  });
};
