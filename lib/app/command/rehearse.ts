import { parseArgs } from "node:util";
import { openProfile } from "../../profiles/profile-file";
import { LOOKAHEAD_MS } from "../../profiles/profile-schema";
import { channelChoice, TEMPO_PERCENT, TRANSPOSE } from "../../play/player/commands";
import { ARM_TRAVEL_MS, DRUMBOT, GUESSED_ARM_TRAVEL_MS, type ShowSetup } from "../../play/rehearsal/show-setup";
import { parse } from "../../base/schema";

export interface RehearseCall {
  command: "rehearse";
  song: string;
  show: ShowSetup;
  json: boolean;
}

export const REHEARSE_USAGE = `  tutti rehearse SONG                   say what the robots cannot play, and what would cure it
      [--lookahead MS] [--rescue] [--json] [--transpose N] [--tempo PERCENT]
      [--profile talos|FILE] [--arm-travel MS] [--bass-channel N] [--drum-channel N]`;

const OPTIONS = {
  lookahead: { type: "string", default: "0" },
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
  const show = {
    strings: {
      profile: openProfile(values.profile, "."),
      lookaheadMs: parse(LOOKAHEAD_MS, values.lookahead),
      rescue: values.rescue,
    },
    drums: DRUMBOT,
    bassChannel: parse(channelChoice("--bass-channel"), values["bass-channel"]),
    drumChannel: parse(channelChoice("--drum-channel"), values["drum-channel"]),
    tempoPercent: parse(TEMPO_PERCENT, values.tempo),
    transpose: parse(TRANSPOSE, values.transpose),
    armTravelMs: parse(ARM_TRAVEL_MS, values["arm-travel"]),
  };
  return { command: "rehearse", song, show, json: values.json };
}

export async function runRehearse({ song, show, json }: RehearseCall): Promise<string> {
  const { rehearseSong } = await import("../../play/rehearsal/job.js");
  const rehearsal = rehearseSong({ name: song, folder: ".", show });
  return json ? JSON.stringify(rehearsal, null, 2) : rehearsal.text;
}
