import { checkMessage, decode, MIDI_TYPES, type MidiMessage, normalised, statusByte } from "../midi/message";
import { quote } from "../base/words";

export const USUAL_PATTERN = "/tutti/{type}";

export interface OscMessage {
  address: string;
  values: unknown[];
}

const PLACEHOLDER = /\{(type|channel|note)\}/g;
/** Printable ASCII, less what OSC 1.0 keeps for matching. */
const ADDRESS = /^(\/[^/ #*,?[\]{}]+)+$/;

/** A type's fields, in the order of their bytes. */
const fieldsOf = (type: string): string[] => Object.keys(decode([statusByte(type, 1)])).slice(1);

/** Pure Data sends every number as a float, and a slider's is seldom whole. One below 1 is on another scale, and stays. */
const rounded = (value: unknown): unknown =>
  typeof value === "number" && Math.abs(value) >= 1 ? Math.round(value) : value;

/**
 * How MIDI is spelled in OSC. A field that the pattern names goes in the address, and the others are the arguments.
 * With no `{type}`, there are only notes, and a note-off has velocity 0.
 */
export class OscPattern {
  private readonly named: string[];
  private readonly matcher: RegExp;

  constructor(readonly text: string) {
    this.named = [...text.matchAll(PLACEHOLDER)].map(([, name = ""]) => name);
    const isPlain = /^[!-~]{1,200}$/.test(text) && ADDRESS.test(text.replace(PLACEHOLDER, "x"));
    if (!isPlain || text.includes("}{") || new Set(this.named).size < this.named.length) {
      throw new Error(
        `An OSC pattern is a path such as ${USUAL_PATTERN}, with no spaces or wildcards. ` +
          "It may hold {type}, {channel} and {note}, once each and apart.",
      );
    }
    const source = text
      .replace(/[$()+.\\^|]/g, "\\$&")
      .replace(PLACEHOLDER, (_, name: string) => `(?<${name}>${name === "type" ? MIDI_TYPES.join("|") : "\\d{1,3}"})`);
    this.matcher = new RegExp(`^${source}$`);
  }

  /** Gives nothing for a message that the pattern has no address for. Real-time path. */
  toOsc(given: MidiMessage): OscMessage | undefined {
    const message = this.named.includes("type") ? given : asNoteOn(given);
    const fields: Record<string, unknown> | undefined = message && { ...message };
    if (!fields || this.named.some((name) => !(name in fields))) return undefined;
    const rest = Object.keys(fields).filter((name) => name !== "type" && !this.named.includes(name));
    return {
      address: this.text.replace(PLACEHOLDER, (_, name: string) => String(fields[name])),
      values: rest.map((name) => fields[name]),
    };
  }

  matches(address: string): boolean {
    return this.matcher.test(address);
  }

  /** Gives nothing for another address, and throws if the arguments are wrong. */
  toMidi({ address, values }: OscMessage): MidiMessage | undefined {
    const match = this.matcher.exec(address);
    if (!match) return undefined;
    const { type = "noteon", ...inAddress } = match.groups ?? {};
    if (type === "sysex") return checkMessage({ type, data: values[0] instanceof Uint8Array ? values[0] : values });
    const names = fieldsOf(type).filter((name) => !(name in inAddress));
    const least = names.length - Number(type === "noteoff");
    if (values.length > names.length || values.length < least)
      throw new Error(`${quote(address)} takes ${names.join(", ") || "no arguments"}, but came with ${values.length}.`);
    const fromArguments = Object.fromEntries(names.map((name, index) => [name, rounded(values[index])]));
    return checkMessage({ type, ...inAddress, ...fromArguments });
  }
}

function asNoteOn(given: MidiMessage): MidiMessage | undefined {
  const message = normalised(given);
  if (message.type === "noteoff") return { ...message, type: "noteon", velocity: 0 };
  return message.type === "noteon" ? message : undefined;
}
