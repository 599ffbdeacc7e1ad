import type { Node, NodeAPI, NodeDef } from "node-red";
import { messageOf } from "../../lib/base/words";
import type { KeyProfile } from "../../lib/profiles/key-profile";
import { openKeyProfile, openProfile } from "../../lib/profiles/profile-file";
import type { StringProfile } from "../../lib/profiles/string-profile";
import { inDataFolder } from "./folders";
import { type INSTRUMENT, type Parsed, parseSettings, type Settings } from "./settings";

interface InstrumentNode<Profile> extends Node {
  /** The profile, or what is wrong with its settings. */
  profile: Profile | string;
}

/** Defines a config node whose settings describe an instrument. */
export function defineDescription<S extends Settings>(
  RED: NodeAPI,
  type: string,
  settings: S,
  profileFrom: (description: Parsed<S>) => object,
): void {
  RED.nodes.registerType(type, function (this: InstrumentNode<object>, config: NodeDef) {
    RED.nodes.createNode(this, config);
    try {
      this.profile = profileFrom(parseSettings(settings, config));
    } catch (error) {
      // Catch nodes do not hear config nodes, so the nodes that use the instrument report this.
      this.profile = `Check the instrument's description. ${messageOf(error)}`;
    }
  });
}

/** The string instrument that a node's settings name, if they name one. */
export function profileOf(RED: NodeAPI, { instrument, profile }: Parsed<typeof INSTRUMENT>): StringProfile | undefined {
  if (!instrument) return profile ? openProfile(profile, inDataFolder(RED, ".")) : undefined;
  return describedBy<StringProfile>(RED, instrument);
}

/** The keyed instrument that a node's settings name. If they name none, it is the shipped glockenspiel. */
export function keyProfileOf(RED: NodeAPI, { instrument, profile }: Parsed<typeof INSTRUMENT>): KeyProfile {
  if (instrument) return describedBy<KeyProfile>(RED, instrument);
  return openKeyProfile(profile || "glockenspiel", inDataFolder(RED, "."));
}

// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- the setting's type of node says which
function describedBy<Profile>(RED: NodeAPI, instrument: string): Profile {
  const described = (RED.nodes.getNode(instrument) as Partial<InstrumentNode<Profile>> | null)?.profile;
  if (described === undefined) throw new Error("The instrument's description is missing. Choose or add one.");
  if (typeof described === "string") throw new Error(described);
  return described;
}
