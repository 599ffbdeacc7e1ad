/** What a browser or a flow may ask of the show: a word as `msg.topic`, with its details as `msg.payload`. */
import { type Field, field, flag, list, number, optional, parse, record, text } from "../../base/schema";
import { commandWord } from "../../play/routing/command-word";
import { isRecord, quote } from "../../base/words";
import { MOST_WEAR_MS } from "./listening-view";
import { CHANNEL_OR_PART, MEMBERS, MOST_SONGS, SONG_FILE, SONG_KEY, SONG_TEMPO, TRIM_MS } from "./saved";

const BARE = ["hello", "play", "pause", "stop", "next", "leave", "check", "trim"] as const;

const file = SONG_FILE;
const instrument = text("The instrument");
const midiValue = (label: string): Field<number> => number(label, { min: 0, max: 127, whole: true });
const errorMs = number("A timing error, in ms,", { min: -60_000, max: 60_000 });

const DETAILS = {
  choose: record("msg.payload", { file }),
  add: record("msg.payload", { file }),
  remove: record("msg.payload", { file }),
  move: record("msg.payload", { file, place: number("The place", { min: 0, max: MOST_SONGS, whole: true }) }),
  assign: record("msg.payload", {
    file,
    channel: CHANNEL_OR_PART,
    player: text("The player"),
    sharers: optional(MEMBERS),
    doublers: optional(MEMBERS),
  }),
  recast: record("msg.payload", { file }),
  adjust: record("msg.payload", { file, transpose: optional(SONG_KEY), tempoPercent: optional(SONG_TEMPO) }),
  set: field("The options", "an object", (value) => (isRecord(value) ? { changes: value } : undefined)),
  mix: record("msg.payload", { instrument, muted: optional(flag("Mute")), trimMs: optional(TRIM_MS) }),
  test: record("msg.payload", { instrument, note: optional(midiValue("The note")) }),
  key: record("msg.payload", { note: midiValue("The note"), velocity: midiValue("The velocity") }),
  heard: record("msg.payload", { instrument, errorsMs: list("errorsMs", errorMs, { min: 1, max: 1000 }) }),
  listen: record("msg.payload", {
    corrects: optional(flag("corrects")),
    checksBeforeOpening: optional(flag("checksBeforeOpening")),
  }),
  avoid: record("msg.payload", { instrument, on: flag("on") }),
  wear: record("msg.payload", {
    instrument,
    ms: number("The wear, in ms,", { min: 0, max: MOST_WEAR_MS, whole: true }),
  }),
  dismiss: record("msg.payload", { id: text("The fault") }),
};

type Bare = (typeof BARE)[number];
type Detailed = keyof typeof DETAILS;

export type Command =
  | { [W in Bare]: { do: W } }[Bare]
  | { [W in Detailed]: { do: W } & ((typeof DETAILS)[W] extends Field<infer T> ? T : never) }[Detailed];

export function readCommand(msg: { topic?: unknown; payload?: unknown }): Command {
  const detailed = commandWord({ topic: msg.topic }, Object.keys(DETAILS) as Detailed[]);
  if (detailed) return { ...parse<object>(DETAILS[detailed], msg.payload), do: detailed } as Command;
  const bare = commandWord(msg, BARE);
  if (bare) return { do: bare };
  throw new Error(`The show does not know the command ${quote(msg.topic || msg.payload)}. Its help lists them.`);
}
