import { parseArgs } from "node:util";
import { MOST_CHANNELS } from "../../audio/formats/wav";
import { typedPath } from "../../base/file-names";
import { inRange, number, optional, parse } from "../../base/schema";
import { quote } from "../../base/words";

export interface ListenCall {
  command: "listen";
  take: string;
  song: string;
  /** By MIDI channel: its input, from 1. */
  inputs: Map<number, number>;
  startMs?: number;
  json: boolean;
  out?: string;
}

export const LISTEN_USAGE = `  tutti listen TAKE SONG                say which notes of a song a recording holds, and how late they were
      [--mic CHANNEL=INPUT]... [--start MS] [--json] [--out DIR]`;

const OPTIONS = {
  mic: { type: "string", multiple: true },
  start: { type: "string" },
  json: { type: "boolean", default: false },
  out: { type: "string" },
} as const;

const START = optional(number("--start", { min: -86_400_000, max: 86_400_000 }));

function inputsOf(given: string[]): Map<number, number> {
  const inputs = new Map<number, number>();
  for (const text of given) {
    const [left, right, more] = text.split("=");
    const channel = inRange(left, { min: 1, max: 16, whole: true });
    const input = inRange(right, { min: 1, max: MOST_CHANNELS, whole: true });
    if (channel === undefined || input === undefined || more !== undefined)
      throw new Error(
        `--mic must be a MIDI channel from 1 to 16 and its input, as in --mic 10=2, but it is ${quote(text)}.`,
      );
    if ((inputs.get(channel) ?? input) !== input) throw new Error(`--mic gives channel ${channel} two inputs.`);
    inputs.set(channel, input);
  }
  return inputs;
}

export function readListenArguments(args: string[]): ListenCall {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  const [take, song, another] = positionals;
  if (take === undefined || song === undefined || another !== undefined)
    throw new Error("Name a recording, and then the MIDI file that was played. Put a name with spaces in quotes.");
  return {
    command: "listen",
    take: typedPath(take),
    song,
    inputs: inputsOf(values.mic ?? []),
    startMs: parse(START, values.start),
    json: values.json,
    out: values.out === undefined ? undefined : typedPath(values.out),
  };
}
