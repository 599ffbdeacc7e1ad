/** The lines that pass over USB, as firmware/README.md defines them. */
import { hex } from "../../midi/message";
import type { BytesSettings, ReadSettings, SendSettings } from "./settings";

const FIRMWARE_NAME = "tutti-bench";
export const FIRMWARE_VERSION = 1;

/** Ends a run. Between runs it only clears a half-written line. */
export const STOP = "#";
export const HELLO = "hello\n";

export interface Reply {
  word: string;
  fields: ReadonlyMap<string, string>;
}

export interface SendCounts {
  triggers: number;
  /** With any program change, and the note-offs that had no trigger. */
  messages: number;
  /** Messages that began more than 0.05 ms after their time. */
  late: number;
  /** Whether a stop cut the run short. */
  stopped: boolean;
}

const READ_COUNTS = [
  "triggers",
  "falseTriggers",
  "noteOns",
  "noteOffs",
  "others",
  "realTimeBytes",
  "strayBytes",
  "cutShort",
] as const;

/** The errors are `falseTriggers`, `strayBytes` and `cutShort`. */
export type ReadCounts = Record<(typeof READ_COUNTS)[number], number>;

const toUs = (ms: number): number => Math.round(ms * 1000);

function command(word: string, fields: Record<string, string | number | undefined>): string {
  const given = Object.entries(fields).flatMap(([name, value]) => (value === undefined ? [] : `${name}=${value}`));
  return `${[word, ...given].join(" ")}\n`;
}

export function sendCommand({ intervalMs, lengthMs, settleMs, ...plain }: SendSettings): string {
  return command("send", { ...plain, interval: toUs(intervalMs), length: toUs(lengthMs), settle: toUs(settleMs) });
}

export function bytesCommand({ bytes, ...plain }: BytesSettings): string {
  return command("bytes", { ...plain, hex: bytes.map(hex).join("") });
}

export function listenCommand(settings: ReadSettings): string {
  return command("listen", { ...settings });
}

export function parseReply(line: string): Reply {
  const [word = "", ...rest] = line.trim().split(/ +/);
  const fields = new Map<string, string>();
  for (const field of rest) {
    const at = field.indexOf("=");
    if (at > 0) fields.set(field.slice(0, at), field.slice(at + 1));
  }
  return { word, fields };
}

/** The firmware's greeting, if the line holds one. A reset can leave noise in front of it. */
export function parseGreeting(line: string): Reply | undefined {
  const at = line.indexOf(`${FIRMWARE_NAME} `);
  return at < 0 ? undefined : parseReply(line.slice(at));
}

function counts<Name extends string>({ fields }: Reply, names: readonly Name[]): Record<Name, number> | undefined {
  if (!names.every((name) => /^\d{1,10}$/.test(fields.get(name) ?? ""))) return undefined;
  return Object.fromEntries(names.map((name) => [name, Number(fields.get(name))])) as Record<Name, number>;
}

export function sendCounts(reply: Reply): SendCounts | undefined {
  const found = counts(reply, ["triggers", "messages", "late", "stopped"]);
  return found && { ...found, stopped: found.stopped !== 0 };
}

export function readCounts(reply: Reply): ReadCounts | undefined {
  return counts(reply, READ_COUNTS);
}
