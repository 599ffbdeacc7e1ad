import type { EditorRED } from "node-red";
import { CHANNELS } from "../../lib/midi/message";
import { fillSelect, type Option } from "../shared/editor/forms";
import { asText, register } from "../shared/editor/register";
import { SETTINGS } from "./settings";

declare const RED: EditorRED;

const FOLLOWED = {
  player: "midi-player",
  strings: "mechbass-dispatch",
  drums: "drumbot-map",
  keys: "key-dispatch",
} as const;

function namesOf(type: string): Option[] {
  const names = new Set<string>();
  RED.nodes.eachNode((node) => {
    const { type: own, name } = node as { type?: string; name?: unknown };
    if (own === type && asText(name).trim()) names.add(asText(name).trim());
    return true;
  });
  return [...names].sort().map((name) => [name, name]);
}

register({
  settings: SETTINGS,
  outputs: ["what the robots cannot play"],
  describe: () => "rehearse",
  prepare(node) {
    for (const key of ["player", "strings", "drums", "keys"] as const) {
      const chosen = asText(node[key]);
      const options: Option[] = [
        ["", key === "keys" ? "The one on a tab with no string robot" : "The one on this tab"],
        ...namesOf(FOLLOWED[key]),
      ];
      fillSelect($(`#node-input-${key}`), options, chosen, `${chosen} (not found)`);
    }
    const channels = CHANNELS.map((channel): Option => [String(channel), `Channel ${channel}`]);
    fillSelect($("#node-input-bassChannel"), [["", "The player's bass part"], ...channels], asText(node.bassChannel));
  },
});
