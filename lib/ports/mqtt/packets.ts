/** What the two ends of an MQTT port say to each other: JSON, at QoS 0, never retained. Times are on the speaker's clock. */
import * as v from "valibot";
import { SYSEX_LIMIT_BYTES } from "../../midi/message";
import { isRecord } from "../../base/words";

const VERSION = 1;
const LONGEST_PACKET_BYTES = 2 * SYSEX_LIMIT_BYTES + 2000;

/** An end that has not answered for this long is lost. Wi-Fi can pause for most of a second and recover. */
export const LOST_MS = 1500;
/** How long a port that has just reached its broker waits for the other end, before it says that there is none. */
export const FIRST_CONTACT_MS = 3000;
export const REPORT_EVERY_MS = 1000;
export const MOST_SENDERS = 16;
export const LONGEST_PROBLEM = 300;

const id = v.pipe(v.string(), v.regex(/^[\da-f]{12}$/));
const ms = v.pipe(v.number(), v.minValue(-1e13), v.maxValue(1e13));
const sequence = v.pipe(v.number(), v.safeInteger());
const cue = v.optional(v.pipe(v.string(), v.maxLength(500)));

const PACKET = v.variant("type", [
  v.object({
    type: v.literal("midi"),
    from: id,
    sequence,
    hex: v.string(),
    sentMs: ms,
    originMs: ms,
    dueMs: ms,
    latencyMs: ms,
    cue,
    replaces: cue,
    oneShot: v.optional(v.boolean()),
    releaseVelocity: v.optional(v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(127))),
  }),
  v.object({ type: v.literal("stop"), from: id, sequence, panic: v.boolean() }),
  v.object({
    type: v.literal("ping"),
    from: id,
    sentMs: ms,
    /** The senders whose clocks this far end knows, each with the time of its latest answer. */
    follows: v.pipe(v.array(v.object({ id, answeredMs: ms, uncertaintyMs: ms })), v.maxLength(MOST_SENDERS)),
    /** Why it cannot play, such as an unplugged robot. */
    problem: v.optional(v.pipe(v.string(), v.maxLength(LONGEST_PROBLEM))),
  }),
  v.object({ type: v.literal("pong"), from: id, askedMs: ms, sentMs: ms }),
  /** The broker says this for an end that has died. */
  v.object({ type: v.literal("bye"), from: id }),
]);

export type Packet = v.InferOutput<typeof PACKET>;
export type PacketOf<T extends Packet["type"]> = Extract<Packet, { type: T }>;

/** Music goes on the port's own topic. */
export const pingTopic = (topic: string): string => `${topic}/clock`;
export const pongTopic = (topic: string, farEnd: string): string => `${topic}/clock/${farEnd}`;

export const writePacket = (packet: Packet): string => JSON.stringify({ tutti: VERSION, ...packet });

function readJson(payload: Buffer): unknown {
  try {
    return JSON.parse(payload.toString());
  } catch {
    return undefined;
  }
}

export function readPacket(payload: Buffer): Packet {
  if (payload.length > LONGEST_PACKET_BYTES) throw new Error("It is longer than any MIDI message.");
  const value = readJson(payload);
  if (!isRecord(value) || typeof value.tutti !== "number")
    throw new Error("It is not from a Tutti port. Give Tutti a topic of its own.");
  if (value.tutti !== VERSION) throw new Error("It is from another version of Tutti. Update both computers.");
  const result = v.safeParse(PACKET, value, { abortEarly: true });
  if (result.success) return result.output;
  throw new Error(`Its "${v.getDotPath(result.issues[0]) ?? "type"}" is missing or wrong.`);
}
