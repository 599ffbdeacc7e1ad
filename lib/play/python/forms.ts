/** What each form of script is given, and how its result becomes messages. */
import { readMidi, withMidi } from "../../midi/forms";
import { dataLength, decode, encode, MIDI_TYPES, type MidiMessage, SYSEX_START } from "../../midi/message";
import { inRange } from "../../base/schema";
import type { Message } from "../routing/timed-output";
import { isRecord, messageOf, quote } from "../../base/words";
import { type Form, LONGEST_LINE, MOST_RESULTS, request } from "./protocol";

const LONGEST_DELAY_MS = 3_600_000;
const SYSTEM = 0xf;
/** Tutti keeps these true, whatever a script does with them. */
const TUTTIS_OWN = new Set(["_msgid", "timing", "tutti", "delayMs"]);

export interface Piece {
  msg: Message;
  /** Absent if the payload is something else, such as a lighting cue. */
  midi?: MidiMessage;
}

export interface Result extends Piece {
  delayMs: number;
}

interface Translation {
  request(input: Piece): string;
  results(returned: unknown, input: Piece): Result[];
}

/** One piece for each MIDI message in a `msg`. What claims to be MIDI and is malformed throws. */
export function piecesOf(msg: Message): Piece[] {
  try {
    return readMidi(msg).map((midi) => ({ msg: withMidi(msg, midi), midi }));
  } catch (error) {
    const { payload } = msg;
    if (isRecord(payload) && MIDI_TYPES.some((type) => type === payload.type)) throw error;
    return [{ msg }];
  }
}

function returnedNumber(name: string, value: unknown, min: number, max: number, whole = true): number {
  const number = inRange(value, { min, max, whole });
  if (number !== undefined) return number;
  const expected = `a ${whole ? "whole " : ""}number from ${min} to ${max}`;
  throw new Error(`The ${name} that the script returns must be ${expected}, but it is ${quote(value)}.`);
}

/** MechSync's form. It sees a status byte as two nibbles, and always two data bytes. */
const CALL: Translation = {
  request({ msg, midi }) {
    // Reading a payload that is not MIDI throws the error that says what to send.
    const [message] = midi ? [midi] : readMidi(msg);
    if (!message || message.type === "sysex") return request("skip");
    const [status = 0, first = 0, second = 0] = encode(message);
    return request("call", `[${status >> 4},${status & 15},${first},${second}]`);
  },
  results(returned, input) {
    if (input.midi?.type === "sysex") return [{ ...input, delayMs: 0 }];
    if (returned === null) return [];
    if (!Array.isArray(returned) || returned.length !== 5) {
      const got = Array.isArray(returned) ? `${returned.length} values` : quote(returned);
      throw new Error(`call() must return (instruction, channel, note, velocity, delay), but it returned ${got}.`);
    }
    const instruction = returnedNumber("instruction", returned[0], 8, SYSTEM);
    const delayMs = 1000 * returnedNumber("delay in seconds", returned[4], 0, LONGEST_DELAY_MS / 1000, false);
    // A script that sets every channel or moves every note would turn a clock tick into something else.
    if (instruction === SYSTEM && input.midi && !("channel" in input.midi)) return [{ ...input, delayMs }];
    const status = (instruction << 4) + returnedNumber("channel", returned[1], 0, 15);
    const length = dataLength(status);
    if (length === undefined || status === SYSEX_START)
      throw new Error(`call() cannot make the status byte ${status}.`);
    const bytes = [status];
    if (length > 0) bytes.push(returnedNumber("note", returned[2], 0, 127));
    if (length > 1) bytes.push(returnedNumber("velocity", returned[3], 0, 127));
    const midi = decode(bytes);
    return [{ msg: withMidi(input.msg, midi), midi, delayMs }];
  },
};

/** Undefined for what JSON cannot hold, such as the `req` of an HTTP node. */
function jsonOf(value: unknown): string | undefined {
  try {
    return JSON.stringify(value);
  } catch {
    return undefined;
  }
}

function resultsOf(returned: unknown, input: Piece): Result[] {
  if (!isRecord(returned)) {
    throw new Error(
      `on_message() must return a message (a dict), a list of them or None, but it gave ${quote(returned)}.`,
    );
  }
  const { delayMs = 0 } = returned;
  const changes = "type" in returned && !("payload" in returned) ? { payload: returned } : returned;
  // What comes back as it went keeps its original, which may be a Buffer or a Date.
  const changed = Object.entries(changes).filter(
    ([key, value]) =>
      !TUTTIS_OWN.has(key) && ((key === "payload" && input.midi) || jsonOf(value) !== jsonOf(input.msg[key])),
  );
  const msg = { ...input.msg, ...Object.fromEntries(changed) };
  const checkedMs = returnedNumber("delayMs", delayMs, 0, LONGEST_DELAY_MS, false);
  try {
    return piecesOf({ payload: msg.payload }).map(({ midi }) => ({
      msg: midi ? withMidi(msg, midi) : withoutContrib(msg),
      midi,
      delayMs: checkedMs,
    }));
  } catch (error) {
    throw new Error(`The script returned a malformed message. ${messageOf(error)}`, { cause: error });
  }
}

/** Other nodes would read a `msg.midi` in place of a payload that is no longer MIDI. */
const withoutContrib = (msg: Message): Message => (isRecord(msg.midi) ? { ...msg, midi: undefined } : msg);

const ON_MESSAGE: Translation = {
  request({ msg }) {
    let json = "";
    for (const key in msg) {
      const value = key === "timing" || !TUTTIS_OWN.has(key) ? jsonOf(msg[key]) : undefined;
      if (value !== undefined) json += `,${JSON.stringify(key)}:${value}`;
    }
    if (json.length > LONGEST_LINE) throw new Error("The message is larger than the limit of 8 MB for a script.");
    return request("on_message", `{${json.slice(1)}}`);
  },
  results(returned, input) {
    const all: unknown[] = Array.isArray(returned) ? returned : [returned];
    if (all.length > MOST_RESULTS) throw new Error(`A script may return at most ${MOST_RESULTS} messages for one.`);
    return all.flatMap((one) => (one === null ? [] : resultsOf(one, input)));
  },
};

export const FORMS: Record<Form, Translation> = { call: CALL, on_message: ON_MESSAGE };
