/** MIDI 1.0 messages. One table drives checking, encoding and decoding. */
import { inRange } from "../base/schema";
import { quote } from "../base/words";

export interface NoteMessage {
  type: "noteon" | "noteoff";
  channel: number;
  note: number;
  velocity: number;
}

export type MidiMessage =
  | NoteMessage
  | { type: "polyat"; channel: number; note: number; pressure: number }
  | { type: "controlchange"; channel: number; controller: number; value: number }
  | { type: "programchange"; channel: number; program: number }
  | { type: "channelat"; channel: number; pressure: number }
  | { type: "pitchbend"; channel: number; value: number }
  | { type: "sysex"; data: number[] }
  | { type: "timecode"; value: number }
  | { type: "songposition"; position: number }
  | { type: "songselect"; song: number }
  | { type: "tunerequest" | "clock" | "start" | "continue" | "stop" | "activesensing" | "reset" };

export type MidiType = MidiMessage["type"];

interface DataField {
  name: string;
  /** Data bytes of seven bits each, least significant first. */
  bytes: 1 | 2;
  min: number;
  fallback?: number;
}

interface Spec {
  type: MidiType;
  status: number;
  fields: DataField[];
}

export const SYSEX_START = 0xf0;
export const SYSEX_END = 0xf7;
export const SYSEX_LIMIT_BYTES = 2 ** 20;
export const SYSEX_TOO_LONG = `A SysEx message is longer than the limit of ${SYSEX_LIMIT_BYTES / 2 ** 20} MB.`;
export const CONTROLLER = { sustain: 64, allSoundOff: 120, allNotesOff: 123 } as const;
export const CHANNELS: readonly number[] = Array.from({ length: 16 }, (_, index) => index + 1);

const byte = (name: string): DataField => ({ name, bytes: 1, min: 0 });

const SPECS: readonly Spec[] = [
  { type: "noteon", status: 0x90, fields: [byte("note"), byte("velocity")] },
  { type: "noteoff", status: 0x80, fields: [byte("note"), { ...byte("velocity"), fallback: 0 }] },
  { type: "polyat", status: 0xa0, fields: [byte("note"), byte("pressure")] },
  { type: "controlchange", status: 0xb0, fields: [byte("controller"), byte("value")] },
  { type: "programchange", status: 0xc0, fields: [byte("program")] },
  { type: "channelat", status: 0xd0, fields: [byte("pressure")] },
  { type: "pitchbend", status: 0xe0, fields: [{ name: "value", bytes: 2, min: -8192 }] },
  { type: "sysex", status: SYSEX_START, fields: [] },
  { type: "timecode", status: 0xf1, fields: [byte("value")] },
  { type: "songposition", status: 0xf2, fields: [{ name: "position", bytes: 2, min: 0 }] },
  { type: "songselect", status: 0xf3, fields: [byte("song")] },
  { type: "tunerequest", status: 0xf6, fields: [] },
  { type: "clock", status: 0xf8, fields: [] },
  { type: "start", status: 0xfa, fields: [] },
  { type: "continue", status: 0xfb, fields: [] },
  { type: "stop", status: 0xfc, fields: [] },
  { type: "activesensing", status: 0xfe, fields: [] },
  { type: "reset", status: 0xff, fields: [] },
];

export const MIDI_TYPES: readonly MidiType[] = SPECS.map((spec) => spec.type);

const BY_TYPE = new Map<unknown, Spec>(SPECS.map((spec) => [spec.type, spec]));
const BY_STATUS = new Map(SPECS.map((spec) => [spec.status, spec]));

const hasChannel = (status: number): boolean => status < SYSEX_START;
const specOfStatus = (status: number): Spec | undefined => BY_STATUS.get(hasChannel(status) ? status & 0xf0 : status);

const DATA_LENGTHS = Array.from({ length: 256 }, (_, status) =>
  specOfStatus(status)?.fields.reduce((sum, field) => sum + field.bytes, 0),
);

function specOfType(type: unknown): Spec {
  const spec = BY_TYPE.get(type);
  if (!spec) throw new Error(`The MIDI type is ${quote(type)}. It must be one of ${MIDI_TYPES.join(", ")}.`);
  return spec;
}

function wholeNumber(type: MidiType, name: string, value: unknown, min: number, max: number): number {
  const number = inRange(value, { min, max, whole: true });
  if (number !== undefined) return number;
  throw new Error(`The ${name} of a ${type} must be a whole number from ${min} to ${max}, but it is ${quote(value)}.`);
}

/** How many data bytes follow a status byte, or undefined if MIDI 1.0 leaves that status undefined. */
export function dataLength(status: number): number | undefined {
  return DATA_LENGTHS[status];
}

export function statusByte(type: unknown, channel: unknown): number {
  const spec = specOfType(type);
  return hasChannel(spec.status) ? spec.status + wholeNumber(spec.type, "channel", channel, 1, 16) - 1 : spec.status;
}

function checkSysexData(data: unknown): number[] {
  if (!Array.isArray(data) && !(data instanceof Uint8Array)) {
    throw new Error(`The data of a sysex must be a list of bytes, but it is ${quote(data)}.`);
  }
  const framed = data[0] === SYSEX_START && data.at(-1) === SYSEX_END;
  if (data.length - (framed ? 2 : 0) > SYSEX_LIMIT_BYTES) throw new Error(SYSEX_TOO_LONG);
  const bytes: ArrayLike<unknown> = framed ? data.slice(1, -1) : data;
  return Array.from(bytes, (value) => wholeNumber("sysex", "data", value, 0, 127));
}

/** Gives a clean copy of a message that came from outside, or throws an error that names what is wrong. */
export function checkMessage(value: Record<string, unknown>): MidiMessage {
  const { type, status, fields } = specOfType(value.type);
  if (type === "sysex") return { type, data: checkSysexData(value.data) };
  const message: Record<string, unknown> = { type };
  if (hasChannel(status)) message.channel = wholeNumber(type, "channel", value.channel, 1, 16);
  for (const { name, bytes, min, fallback } of fields) {
    message[name] = wholeNumber(type, name, value[name] ?? fallback, min, min + 128 ** bytes - 1);
  }
  return message as MidiMessage;
}

export function encode(message: MidiMessage): number[] {
  if (message.type === "sysex") return [SYSEX_START, ...message.data, SYSEX_END];
  const values = message as Record<string, unknown>;
  const bytes = [statusByte(message.type, values.channel)];
  for (const field of specOfType(message.type).fields) {
    const value = Number(values[field.name]) - field.min;
    bytes.push(value & 0x7f);
    if (field.bytes === 2) bytes.push(value >> 7);
  }
  return bytes;
}

/** Decodes one whole message, as the stream parser gives it. */
export function decode(bytes: readonly number[]): MidiMessage {
  const [status = 0] = bytes;
  const spec = specOfStatus(status);
  if (!spec) throw new Error(`${hex(status)} is not a MIDI status byte.`);
  if (spec.type === "sysex") return { type: "sysex", data: bytes.slice(1, -1) };
  const message: Record<string, unknown> = { type: spec.type };
  if (hasChannel(status)) message.channel = (status & 0x0f) + 1;
  let at = 1;
  for (const field of spec.fields) {
    message[field.name] = field.min + (bytes[at] ?? 0) + (field.bytes === 2 ? (bytes[at + 1] ?? 0) << 7 : 0);
    at += field.bytes;
  }
  return message as MidiMessage;
}

export function hex(value: number): string {
  return value.toString(16).toUpperCase().padStart(2, "0");
}

/** One number for a note, or a controller, on a channel. */
export function slotOf(channel: number, number: number): number {
  return channel * 128 + number;
}

export function fromSlot(slot: number): [channel: number, number: number] {
  return [slot >> 7, slot & 127];
}

export function noteOff(channel: number, note: number, velocity = 0): NoteMessage {
  return { type: "noteoff", channel, note, velocity };
}

/** A note-on with velocity 0 is a note-off (MIDI 1.0). */
export function normalised(message: MidiMessage): MidiMessage {
  return message.type === "noteon" && message.velocity === 0 ? noteOff(message.channel, message.note) : message;
}

/** All Sound Off, All Notes Off, and the four mode changes that imply it (MIDI 1.0). */
export function silencesChannel(message: MidiMessage): message is MidiMessage & { type: "controlchange" } {
  if (message.type !== "controlchange") return false;
  return message.controller === CONTROLLER.allSoundOff || message.controller >= CONTROLLER.allNotesOff;
}
