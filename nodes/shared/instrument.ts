import type { Node, NodeAPI } from "node-red";
import { openProfile } from "../../lib/profiles/profile-file";
import type { StringProfile } from "../../lib/profiles/string-profile";
import { inDataFolder } from "./folders";
import type { INSTRUMENT, Parsed } from "./settings";

export interface InstrumentNode extends Node {
  /** The profile, or what is wrong with its settings. */
  profile: StringProfile | string;
}

/** The string instrument that a node's settings name, if they name one. */
export function profileOf(RED: NodeAPI, { instrument, profile }: Parsed<typeof INSTRUMENT>): StringProfile | undefined {
  if (!instrument) return profile ? openProfile(profile, inDataFolder(RED, ".")) : undefined;
  const described = (RED.nodes.getNode(instrument) as Partial<InstrumentNode> | null)?.profile;
  if (described === undefined) throw new Error("The instrument's description is missing. Choose or add one.");
  if (typeof described === "string") throw new Error(described);
  return described;
}
