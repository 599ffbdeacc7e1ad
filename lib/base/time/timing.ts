import { isRecord, quote } from "../words";

/** `msg.timing`: milliseconds on the clock of `process.hrtime`. */
export interface Timing {
  /** When the note was played or, from a player, is meant to be. */
  origin: number;
  /** When the message should leave its port. */
  due: number;
  /** How long after `origin` the note sounds. */
  latency: number;
}

const FURTHEST_AHEAD_MS = 24 * 3_600_000;

export function startingAt(originMs: number): Timing {
  return { origin: originMs, due: originMs, latency: 0 };
}

function readMs(name: string, value: unknown): number {
  if (typeof value === "number" && Number.isFinite(value)) return value;
  throw new Error(`msg.timing.${name} must be a number of milliseconds, but it is ${quote(value)}.`);
}

/** Checks a message's timing. A message without any starts now. */
export function readTiming(value: unknown, nowMs: number): Timing {
  if (value === undefined || value === null) return startingAt(nowMs);
  if (!isRecord(value)) throw new Error(`msg.timing must be { origin, due, latency }, but it is ${quote(value)}.`);
  const origin = readMs("origin", value.origin);
  const due = readMs("due", value.due ?? origin);
  const latency = readMs("latency", value.latency ?? 0);
  if (due - nowMs > FURTHEST_AHEAD_MS) {
    throw new Error("msg.timing is more than a day ahead. It counts from process.hrtime, not from Date.now().");
  }
  return { origin, due, latency };
}
