/** What a board can be asked to do. The limits are the firmware's, which checks them again. */
import * as v from "valibot";
import { MIDI_BAUD } from "../../midi/uart-receiver";
import { choice, field, type Field, inRange, list, number, record } from "../../base/schema";

const OUTPUTS = ["uart", "software-serial", "bit-bang"] as const;
const READ_METHODS = ["single-byte", "all-bytes"] as const;
const TRIGGERS = ["every-message", "note-ons"] as const;

const LONGEST_MS = 60_000;
const BYTES_LIMIT = 32;
/** Three bytes of ten bits, and one more for a UART that cannot hit the rate exactly. */
const MESSAGE_BITS = 31;

const whole = (label: string, min: number, max: number): Field<number> => number(label, { min, max, whole: true });
const duration = (label: string, min: number): Field<number> => number(`${label} (ms)`, { min, max: LONGEST_MS });

const baud = v.optional(whole("The baud rate", 9600, 125_000), MIDI_BAUD);
const output = v.optional(choice("The output", OUTPUTS), "uart");
const triggers = v.optional(choice("The trigger mode", TRIGGERS), "every-message");

/** Each setting by itself, for a form to check or a node to reuse. */
export const SEND_FIELDS = {
  baud,
  output,
  triggers,
  /** How many triggers: messages, or with `note-ons`, notes. */
  count: v.optional(whole("The count", 1, 1_000_000), 100),
  /** From one trigger to the next. */
  intervalMs: v.optional(duration("The interval", 0.1), 5),
  /** With `note-ons`, from a note-on to its note-off. */
  lengthMs: v.optional(duration("The note length", 0.1), 20),
  channel: v.optional(whole("The channel", 1, 16), 1),
  note: v.optional(whole("The note", 0, 127), 60),
  velocity: v.optional(whole("The velocity", 1, 127), 100),
  /** As on the wire, from 0. Left out or blank, no program change is sent. */
  program: v.optional(
    v.pipe(
      field("The program", "a whole number from 0 to 127, or blank", (value) =>
        value === "" || value === null ? "none" : inRange(value, { min: 0, max: 127, whole: true }),
      ),
      v.transform((program) => (program === "none" ? undefined : program)),
    ),
  ),
  /** The pause after a program change. */
  settleMs: v.optional(duration("The pause after the program change", 0), 200),
};

export const READ_FIELDS = {
  baud,
  method: v.optional(choice("The read method", READ_METHODS), "single-byte"),
  triggers,
};

const sendFields = record("The send board's settings", SEND_FIELDS);
export type SendSettings = v.InferOutput<typeof sendFields>;

/** Why these settings, each valid alone, cannot be run together. */
function problemWithRun({ baud, triggers, count, intervalMs, lengthMs }: SendSettings): string | undefined {
  // In whole microseconds, as the firmware counts.
  const messageUs = Math.floor((MESSAGE_BITS * 1e6) / baud);
  const [intervalUs, lengthUs] = [Math.round(intervalMs * 1000), Math.round(lengthMs * 1000)];
  const needs = `a message needs ${messageUs / 1000} ms at ${baud} baud`;
  if (triggers === "every-message") {
    if (count % 2 === 1) return `The count is ${count}, which would leave the last note sounding. Make it even.`;
    if (intervalUs >= messageUs) return undefined;
    return `The interval is ${intervalMs} ms, but ${needs}. Lengthen the interval or raise the baud rate.`;
  }
  if (lengthUs < messageUs) return `The note length is ${lengthMs} ms, but ${needs}. Lengthen the note.`;
  if (intervalUs >= lengthUs + messageUs) return undefined;
  return `The interval is ${intervalMs} ms, but a note lasts ${lengthMs} ms and ${needs}. Lengthen the interval.`;
}

export const sendSettings: Field<SendSettings> = v.pipe(
  sendFields,
  v.rawCheck(({ dataset, addIssue }) => {
    const message = dataset.typed && !dataset.issues ? problemWithRun(dataset.value) : undefined;
    if (message) addIssue({ message });
  }),
);

export const readSettings = record("The read board's settings", READ_FIELDS);
export type ReadSettings = v.InferOutput<typeof readSettings>;

export const bytesSettings = record("The request to send bytes", {
  baud,
  output,
  bytes: list("The bytes", whole("A byte", 0, 255), { min: 1, max: BYTES_LIMIT }),
});
export type BytesSettings = v.InferOutput<typeof bytesSettings>;
