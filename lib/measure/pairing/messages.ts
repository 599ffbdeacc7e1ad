/** Events and pairs as they travel in messages: plain lists, which a function node or a chart can use. */
import { isRecord, quote } from "../../base/words";
import type { Count, Events, Pairs } from "./pair";

export interface PairsPayload {
  type: "pairs";
  firstEvent: number;
  /** When each stimulus came. */
  timeMs: number[];
  /** One value for each stimulus, or null where its response is missing. */
  measures: Record<string, (number | null)[]>;
  counts: Record<string, Count>;
  /** By responding track, the numbers of the events whose pairs lie far from the rest, if any do. */
  outliers?: Record<string, number[]>;
}

/** Of a known length from the start, because a growing list would for a time need twice the memory. */
export function joinPages(pages: Float64Array[]): number[] {
  // A list made for whole numbers would be copied at its first fraction.
  const list = [0.5];
  list.length = pages.reduce((length, page) => length + page.length, 0);
  let at = 0;
  for (const page of pages) for (let i = 0; i < page.length; i++) list[at++] = page[i] ?? 0;
  return list;
}

function readTimes(given: unknown, label: string): Float64Array {
  if (!Array.isArray(given) && !(given instanceof Float64Array))
    throw new Error(`${label} must be a list of times in ms.`);
  const times = new Float64Array(given.length);
  for (let i = 0; i < times.length; i++) {
    const time: unknown = given[i];
    if (typeof time !== "number" || !Number.isFinite(time))
      throw new Error(`${label} must be times in ms, but one is ${quote(time)}.`);
    if (time < (times[i - 1] ?? -Infinity))
      throw new Error(`${label} must be in rising order, but ${time} follows ${times[i - 1] ?? 0}.`);
    times[i] = time;
  }
  return times;
}

export function isEventsPayload(payload: unknown): payload is Record<string, Record<string, unknown>> {
  const tracks = isRecord(payload) && !ArrayBuffer.isView(payload) ? Object.values(payload) : [];
  return tracks.length > 0 && tracks.every((track) => isRecord(track) && "onsets" in track);
}

/** `order` has the tracks' names as they were listed, because an object puts names such as "2" first. */
export function* eachTrack(payload: unknown, order: string[]): Generator<Events> {
  if (!isEventsPayload(payload)) {
    throw new Error(
      `The payload must hold the events of each track, but it is ${quote(payload)}. Put an onset-extract node before this one.`,
    );
  }
  for (const name of new Set([...order.filter((one) => Object.hasOwn(payload, one)), ...Object.keys(payload)])) {
    yield {
      name,
      onsets: readTimes(payload[name]?.onsets, `The onsets of "${name}"`),
      offsets: readTimes(payload[name]?.offsets ?? [], `The offsets of "${name}"`),
    };
  }
}

export const readEvents = (payload: unknown, order: string[]): Events[] => [...eachTrack(payload, order)];

export function withGaps(values: Float64Array): (number | null)[] {
  const list: (number | null)[] = joinPages([values]);
  for (let i = 0; i < values.length; i++) if (Number.isNaN(values[i])) list[i] = null;
  return list;
}

export function pairsPayload({ firstEvent, timeMs, measures, counts, outliers }: Pairs): PairsPayload {
  return {
    type: "pairs",
    firstEvent,
    timeMs: joinPages([timeMs]),
    measures: Object.fromEntries([...measures].map(([name, values]) => [name, withGaps(values)])),
    counts: Object.fromEntries(counts),
    ...(outliers.size > 0 && { outliers: Object.fromEntries(outliers) }),
  };
}

export function isPairsPayload(payload: unknown): payload is PairsPayload {
  if (!isRecord(payload) || payload.type !== "pairs") return false;
  return (
    Array.isArray(payload.timeMs) && isRecord(payload.measures) && Object.values(payload.measures).every(Array.isArray)
  );
}
