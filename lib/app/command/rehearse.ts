import { parseArgs } from "node:util";
import type { KeyedPlaying } from "../../play/rehearsal/keys";
import { isKeyProfile } from "../../profiles/key-profile";
import { openAnyProfile } from "../../profiles/profile-file";
import { LOOKAHEAD_MS } from "../../profiles/profile-schema";
import { channelChoice, TEMPO_PERCENT, TRANSPOSE } from "../../play/player/commands";
import { ARM_TRAVEL_MS, DRUMBOT, GUESSED_ARM_TRAVEL_MS, type ShowSetup } from "../../play/rehearsal/show-setup";
import { optional, parse } from "../../base/schema";

export type RehearseCall = { command: "rehearse"; song: string; json: boolean } & (
  { show: ShowSetup } | { keys: KeyedPlaying }
);

export const REHEARSE_USAGE = `  tutti rehearse SONG                   say what the robots cannot play, and what would cure it
      [--lookahead MS] [--rescue] [--json] [--transpose N] [--tempo PERCENT]
      [--profile talos|glockenspiel|piano|drum-box|FILE]
      [--arm-travel MS] [--bass-channel N] [--drum-channel N]`;

const OPTIONS = {
  lookahead: { type: "string" },
  rescue: { type: "boolean", default: false },
  json: { type: "boolean", default: false },
  transpose: { type: "string", default: "0" },
  tempo: { type: "string", default: "100" },
  profile: { type: "string", default: "mechbass" },
  "arm-travel": { type: "string", default: String(GUESSED_ARM_TRAVEL_MS) },
  "bass-channel": { type: "string", default: "auto" },
  "drum-channel": { type: "string", default: "auto" },
} as const;

/** Node would take the "-2" of "--transpose -2" for an option. */
function withNegativesJoined(args: string[]): string[] {
  const isValue = (index: number): boolean => /^-\d/.test(args[index] ?? "") && /^--[^=]+$/.test(args[index - 1] ?? "");
  return args.flatMap((arg, index) => (isValue(index) ? [] : isValue(index + 1) ? `${arg}=${args[index + 1]}` : arg));
}

export function readRehearse(args: string[]): RehearseCall {
  const { values, positionals } = parseArgs({
    args: withNegativesJoined(args),
    options: OPTIONS,
    allowPositionals: true,
  });
  const [song, another] = positionals;
  if (song === undefined || another !== undefined) {
    throw new Error('Name one song to rehearse: a MIDI file, or "demo". Put a name with spaces in quotes.');
  }
  const profile = openAnyProfile(values.profile, ".");
  const lookaheadMs = parse(optional(LOOKAHEAD_MS), values.lookahead);
  const playing = { tempoPercent: parse(TEMPO_PERCENT, values.tempo), transpose: parse(TRANSPOSE, values.transpose) };
  if (isKeyProfile(profile))
    return { command: "rehearse", song, keys: { profile, lookaheadMs, ...playing }, json: values.json };
  const show = {
    strings: {
      profile,
      lookaheadMs: lookaheadMs ?? 0,
      rescue: values.rescue,
    },
    drums: DRUMBOT,
    bassChannel: parse(channelChoice("--bass-channel"), values["bass-channel"]),
    drumChannel: parse(channelChoice("--drum-channel"), values["drum-channel"]),
    ...playing,
    armTravelMs: parse(ARM_TRAVEL_MS, values["arm-travel"]),
  };
  return { command: "rehearse", song, show, json: values.json };
}

export async function runRehearse({ song: name, json, ...setup }: RehearseCall): Promise<string> {
  const { rehearseSong, rehearseSongOnKeys } = await import("../../play/rehearsal/job.js");
  const rehearsal =
    "keys" in setup
      ? rehearseSongOnKeys({ name, folder: ".", ...setup })
      : rehearseSong({ name, folder: ".", ...setup });
  return json ? JSON.stringify(rehearsal, null, 2) : rehearsal.text;
}
