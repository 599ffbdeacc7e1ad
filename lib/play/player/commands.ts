import { isPartId, type PartChoice } from "../../midi/parts/roles";
import { type Field, field, flag, inRange, number, parse, text } from "../../base/schema";
import { commandWord } from "../routing/command-word";
import { quote } from "../../base/words";

export type PlayerCommand =
  | { do: "play" | "pause" | "stop" }
  | { do: "open"; name: string }
  | { do: "read"; name: string; bytes: Uint8Array }
  | { do: "seek"; songMs: number }
  | { do: "tempo"; percent: number }
  | { do: "loop"; loop: boolean };

export const COMMAND_WORDS = ["play", "pause", "stop", "seek", "tempo", "loop"] as const;
export const TEMPO_PERCENT = number("The tempo, in percent,", { min: 10, max: 400 });
export const TRANSPOSE = number("The transposition, in semitones,", { min: -24, max: 24, whole: true });
const POSITION_MS = number("The position to seek, in ms,", { min: 0, max: 86_400_000 });

export function channelChoice(label: string): Field<PartChoice> {
  return field(label, "auto, none, or a channel from 1 to 16, or a part's id", (value) => {
    if (value === "auto" || value === "none") return value;
    if (typeof value === "string" && value.split("+").every(isPartId)) return value as PartChoice;
    return inRange(value, { min: 1, max: 16, whole: true });
  });
}

interface Carrier {
  topic?: unknown;
  payload?: unknown;
  filename?: unknown;
}

export function readPlayerCommand(msg: Carrier): PlayerCommand {
  const { payload } = msg;
  const name = parse(text("msg.filename"), msg.filename ?? "");
  const word = commandWord(msg, COMMAND_WORDS);
  if (word === "pause" || word === "stop") return { do: word };
  if (word === "seek") return { do: word, songMs: parse(POSITION_MS, payload) };
  if (word === "tempo") return { do: word, percent: parse(TEMPO_PERCENT, payload) };
  if (word === "loop") return { do: word, loop: payload === word || parse(flag("Loop"), payload) };
  if (payload instanceof Uint8Array) return { do: "read", name: name || "msg.payload", bytes: payload };
  if (name !== "") return { do: "open", name };
  // An inject node sends a timestamp unless it is told otherwise.
  const isBare =
    !msg.topic && (typeof payload === "number" || payload === undefined || payload === "" || payload === true);
  if (word === "play" || isBare) return { do: "play" };
  throw new Error(
    `The player does not know the command ${quote(msg.topic || payload)}. ` +
      "Send play, pause, stop, seek, tempo, loop or panic, or a song's path in msg.filename.",
  );
}
