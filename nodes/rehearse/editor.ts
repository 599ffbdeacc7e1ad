import type { EditorRED } from "node-red";
import { CHANNELS } from "../../lib/midi/message";
import type { SongPart } from "../../lib/midi/song";
import { ask, fillSelect, type Option } from "../shared/editor/forms";
import { asText, register } from "../shared/editor/register";
import { partOptions } from "../shared/editor/song-parts";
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

/** The song of the player with this name or, with none, of the nearest, as the running node chooses it. */
function songOf(playerName: string, tab: unknown): string | undefined {
  const players: { name: string; file: string; isAway: number }[] = [];
  RED.nodes.eachNode((node) => {
    const { type, name, file, z, d } = node as unknown as Record<string, unknown>;
    if (type === FOLLOWED.player && !d && ["", asText(name).trim()].includes(playerName))
      players.push({ name: asText(name), file: asText(file).trim() || "demo", isAway: Number(z !== tab) });
    return true;
  });
  return players.sort((a, b) => a.isAway - b.isAway || a.name.localeCompare(b.name))[0]?.file;
}

function prepareParts(tab: unknown, saved: string): void {
  const [select, player] = [$("#node-input-bassChannel"), $("#node-input-player")];
  const song = (): string | undefined => songOf(asText(player.val()), tab);
  const channels = CHANNELS.map((channel): Option => [String(channel), `Channel ${channel}`]);
  const show = (parts: readonly SongPart[], choice: string): void =>
    fillSelect(select, [["", "The player's bass part"], ...partOptions(parts), ...channels], choice, `Part ${choice}`);
  const showSong = async (): Promise<void> => {
    const file = song();
    // The player's own form says what is wrong with a song that cannot be read.
    const facts = file
      ? await ask<{ parts?: SongPart[] }>("song", { data: { file } }).catch(() => undefined)
      : undefined;
    if (file === song()) show(facts?.parts ?? [], asText(select.val()));
  };
  show([], saved);
  // The editor fires a change on every field once the form is ready.
  player.on("change", () => void showSong());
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
    prepareParts((node as { z?: unknown }).z, asText(node.bassChannel));
  },
});
