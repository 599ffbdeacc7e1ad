/** The forms in which a MIDI message may arrive in a `msg`, and leave in one. */
import { inRange } from "../base/schema";
import { isRecord, quote } from "../base/words";
import {
  checkMessage,
  decode,
  encode,
  type MidiMessage,
  statusByte,
  SYSEX_END,
  SYSEX_LIMIT_BYTES,
  SYSEX_START,
} from "./message";
import { StreamParser } from "./stream-parser";

export interface MidiCarrier {
  payload?: unknown;
  midi?: unknown;
}

/** node-red-contrib-midi's `msg.midi`. Its `data`, like its payload, leaves out the status byte. */
export interface ContribMidi {
  type: string;
  channel?: number;
  data: number[];
  raw: number[];
}

const EXAMPLE =
  'Send { type: "noteon", channel: 1, note: 43, velocity: 100 }, a list of bytes, or hex like "90 2B 64".';
const LONGEST_BYTES = SYSEX_LIMIT_BYTES + 2;
/** A byte may be written as "0x90, ". */
const LONGEST_HEX = 6 * LONGEST_BYTES;
const TOO_LONG = `The MIDI message is longer than the limit of ${SYSEX_LIMIT_BYTES / 2 ** 20} MB.`;

const isBytes = (value: unknown): value is unknown[] | Uint8Array =>
  Array.isArray(value) || value instanceof Uint8Array;

function fromBytes(values: unknown[] | Uint8Array): MidiMessage[] {
  if (values.length === 0) throw new Error(`The MIDI message has no bytes. ${EXAMPLE}`);
  if (values.length > LONGEST_BYTES) throw new Error(TOO_LONG);
  const messages: MidiMessage[] = [];
  const parser = new StreamParser(
    (bytes) => messages.push(decode(bytes)),
    (fault) => {
      throw new Error(`${fault.text} ${EXAMPLE}`);
    },
  );
  parser.feed(
    Array.from<unknown, number>(values, (value) => {
      const byte = inRange(value, { min: 0, max: 255, whole: true });
      if (byte === undefined) throw new Error(`A MIDI byte is a whole number from 0 to 255, not ${quote(value)}.`);
      return byte;
    }),
  );
  parser.end();
  return messages;
}

function hexBytes(text: string): Uint8Array | undefined {
  if (text.length > LONGEST_HEX) return undefined;
  const words = text.split(/[\s,;:-]+/).map((word) => word.replace(/^0x/i, ""));
  const digits = words.map((word) => (word.length === 1 ? `0${word}` : word));
  const isHex = digits.every((word) => word.length % 2 === 0 && !/[^\da-f]/i.test(word));
  return isHex ? Buffer.from(digits.join(""), "hex") : undefined;
}

function fromContrib(midi: Record<string, unknown>): MidiMessage[] {
  // node-red-contrib-midi has no type names for system messages, but it keeps their bytes.
  if (midi.type === undefined && isBytes(midi.raw)) return fromBytes(midi.raw);
  const status = statusByte(midi.type, midi.channel);
  const data = midi.data ?? [];
  if (!isBytes(data)) throw new Error(`msg.midi.data must be a list of bytes, but it is ${quote(data)}.`);
  if (data.length > LONGEST_BYTES) throw new Error(TOO_LONG);
  const end = status === SYSEX_START && data.at(-1) !== SYSEX_END ? [SYSEX_END] : [];
  return fromBytes([status, ...data, ...end]);
}

/** Reads the MIDI in a `msg`, or throws an error that says what to send. Bytes may hold several messages. */
export function readMidi({ payload, midi }: MidiCarrier): MidiMessage[] {
  if (isRecord(payload) && "type" in payload) return [checkMessage(payload)];
  const bytes = typeof payload === "string" ? hexBytes(payload) : isBytes(payload) ? payload : undefined;
  const startsWithStatus = bytes !== undefined && Number(bytes[0]) >= 0x80 && bytes[0] !== SYSEX_END;
  if (!startsWithStatus && isRecord(midi)) return fromContrib(midi);
  if (bytes) return fromBytes(bytes);
  if (typeof payload === "string" && payload.length > LONGEST_HEX) throw new Error(TOO_LONG);
  throw new Error(`msg.payload is ${quote(payload)}, which is not a MIDI message. ${EXAMPLE}`);
}

export function toContrib(message: MidiMessage): ContribMidi {
  const raw = encode(message);
  return { type: message.type, ...("channel" in message && { channel: message.channel }), data: raw.slice(1), raw };
}

/** A copy of `msg` that holds `message`. A `msg.midi` is kept in step, because node-red-contrib-midi prefers it. */
export function withMidi<T extends MidiCarrier>(msg: T, message: MidiMessage): T {
  return { ...msg, payload: message, ...(isRecord(msg.midi) && { midi: { ...msg.midi, ...toContrib(message) } }) };
}
