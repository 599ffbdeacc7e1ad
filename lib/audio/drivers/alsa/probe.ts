/** Finds out how a device runs by opening it for a moment. */
import { clamp } from "../../../base/numbers";
import { MOST_LIVE_CHANNELS } from "../../recordings/take";
import type { SoundDevice, Mode, Way } from "../sound-system";
import { type Encoding, ENCODINGS } from "./encodings";
import { type Ask, complaintIn } from "./programs";

/** For a card whose clock has several rates, and so none of its own. */
const PREFERRED_RATE = 48_000;
/** A converter claims any number of channels, and fills them with copies or silence. */
const CONVERTER_CHANNELS = 2;
/** Stages that hand samples on as they are. */
const PLAIN_STAGE = /^(Slave: )?(Hardware|Direct Snoop|File|Final file|Null|Hooks?|IEC958 subframe conversion) PCM/;

export interface AlsaSetup extends Mode {
  address: string;
  encoding: Encoding;
}

export function argumentsFor({ address, encoding, channels, sampleRate }: Omit<AlsaSetup, "mayConvert">): string[] {
  return [`--device=${address}`, "-t", "raw", "-f", encoding.name, "-c", String(channels), "-r", String(sampleRate)];
}

/** Reads "RATE: 96000" or "RATE: [8000 192000]". */
function rangeIn(text: string, key: string): { min: number; max: number } | undefined {
  const [, min, max = min] = new RegExp(`^${key}: [[(]?(\\d+)(?: (\\d+))?`, "m").exec(text) ?? [];
  return min === undefined ? undefined : { min: Number(min), max: Number(max) };
}

/** The verbose set-up names each stage between the program and the card on a line that is not indented. */
function staysPlain(text: string): boolean {
  const stages = text.split("\n").filter((line) => /^\S.*\b(PCM|Plugin)\b/.test(line) && !line.startsWith("ALSA lib"));
  return stages.length > 0 && stages.every((stage) => PLAIN_STAGE.test(stage));
}

function cannotOpen({ name }: SoundDevice, text: string): Error {
  const cause = complaintIn(text) ?? "it does not answer";
  if (cause.includes("busy")) {
    return new Error(`"${name}" is busy. Stop the other take, program or sound server that is using it.`);
  }
  const advice = cause.includes("Permission")
    ? 'Add this user to the group "audio".'
    : "Plug it in, or choose another.";
  return new Error(`"${name}" cannot be opened (${cause}). ${advice}`);
}

export async function probe(
  ask: Ask,
  way: Way,
  device: SoundDevice,
  wantedChannels?: number,
  wantedRate = PREFERRED_RATE,
): Promise<AlsaSetup> {
  const { address } = device;
  const oneFrame = ["-v", "-s", "1", "--buffer-time=40000", way === "input" ? "/dev/null" : "/dev/zero"];
  // A signed format, in which zeros are silence. The limits are printed even if the device refuses it.
  let text = await ask(way, [`--device=${address}`, "--dump-hw-params", "-t", "raw", "-f", "S16_LE", ...oneFrame]);
  const [counts, rates] = [rangeIn(text, "CHANNELS"), rangeIn(text, "RATE")];
  if (!counts || !rates) throw cannotOpen(device, text);
  const offered = /^FORMAT:(.*)$/m.exec(text)?.[1]?.trim() ?? "";
  const encodings = ENCODINGS.filter(({ name }) => offered === "ALL" || offered.split(" ").includes(name));
  if (encodings.length === 0) {
    throw new Error(`"${device.name}" has no samples of 16 bits or more (it has ${offered}). Choose another device.`);
  }

  // A card can tie its formats and rates to its channel counts, which its limits do not show.
  const sampleRate = clamp(wantedRate, rates.min, rates.max);
  const nearest = clamp(wantedChannels ?? MOST_LIVE_CHANNELS, counts.min, counts.max);
  for (const channels of new Set([nearest, counts.max])) {
    for (const encoding of encodings) {
      text = await ask(way, [...argumentsFor({ address, encoding, channels, sampleRate }), ...oneFrame]);
      const rate = /^ +rate +: (\d+)/m.exec(text)?.[1];
      if (rate === undefined) continue;
      const mayConvert = !staysPlain(text);
      if (mayConvert && wantedChannels === undefined) return probe(ask, way, device, CONVERTER_CHANNELS, wantedRate);
      return { address, encoding, channels, sampleRate: Number(rate), mayConvert };
    }
  }
  throw cannotOpen(device, text);
}
