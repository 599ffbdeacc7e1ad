/** Packs whatever latency-stats is given into something that crosses to a worker without holding up the event loop. */
import { setImmediate as nextTurn } from "node:timers/promises";
import { types } from "node:util";
import { isRecording } from "../../audio/recordings/recording";
import { isEventsPayload, isPairsPayload, type PairsPayload } from "../pairing/messages";
import { isRecord, quote } from "../../base/words";
import { shared } from "./shared-bytes";
import { checkSize, CSV_LIMIT_BYTES, isTable, joined, MEASURE, type Table, tableOf, withFactors } from "./table";

export type Packed =
  | { kind: "table"; table: Table }
  /** Numbers alone, which name no unit. */
  | { kind: "values"; values: Float64Array }
  /** Far cheaper to hand over than a table of one row, which counts in a burst. */
  | { kind: "value"; value: number }
  | { kind: "csv"; text: string | Uint8Array }
  | { kind: "file"; path: string }
  /** Lists of rows or of values, as JSON. */
  | { kind: "rows"; slices: (string | Uint8Array)[] };

const SLICE_ROWS = 2000;
const ONE_NUMBER = /^[+-]?(\d+([.,]\d+)?|\.\d+)(e[+-]?\d+)? ?(ms|s|[uµμ]s)?$/i;

const isValue = (item: unknown): boolean => item === null || (typeof item === "number" && Math.abs(item) !== Infinity);

/** JSON would turn infinity into null, which means a missed response. */
const asJson = (_key: string, value: unknown): unknown =>
  typeof value === "bigint" || (typeof value === "number" && !isValue(value)) ? String(value) : value;

function numbersOf(items: ArrayLike<unknown>): Float64Array {
  const values = new Float64Array(items.length);
  for (let i = 0; i < values.length; i++) values[i] = typeof items[i] === "number" ? (items[i] as number) : NaN;
  return values;
}

export function pairsTable({ firstEvent, timeMs, measures }: PairsPayload): Table {
  const rest = { timeMs: numbersOf(timeMs), event: new Float64Array(timeMs.length).map((_, i) => i + firstEvent) };
  return joined(
    Object.entries(measures).map(([name, values]) => {
      if (values.length !== timeMs.length)
        throw new Error(`The measure ${quote(name)} does not have one value for each stimulus.`);
      return withFactors(tableOf(numbersOf(values), rest), { [MEASURE]: name });
    }),
  );
}

async function packList(items: unknown[]): Promise<Packed> {
  checkSize(items.length);
  if (items.every(isValue)) return { kind: "values", values: numbersOf(items) };
  const slices: (string | Uint8Array)[] = [];
  for (let at = 0; at < items.length; at += SLICE_ROWS) {
    if (at > 0) await nextTurn();
    slices.push(await shared(JSON.stringify(items.slice(at, at + SLICE_ROWS), asJson)));
  }
  return { kind: "rows", slices };
}

/** One value or one row, which means nothing alone. */
export function isSingle(payload: unknown): boolean {
  if (typeof payload === "string") return payload.length < 64 && ONE_NUMBER.test(payload.trim());
  return (
    typeof payload === "number" ||
    (isRecord(payload) &&
      !isTable(payload) &&
      !ArrayBuffer.isView(payload) &&
      !isPairsPayload(payload) &&
      !isEventsPayload(payload) &&
      !Array.isArray(payload.rows))
  );
}

export async function pack(payload: unknown): Promise<Packed> {
  if (isTable(payload)) return { kind: "table", table: payload };
  if (typeof payload === "string" || types.isUint8Array(payload)) {
    if (payload.length > CSV_LIMIT_BYTES)
      throw new Error(`The CSV is larger than the limit of ${CSV_LIMIT_BYTES / 2 ** 20} MB.`);
    return { kind: "csv", text: await shared(payload) };
  }
  if (types.isTypedArray(payload)) {
    checkSize(payload.length);
    const isBig = types.isBigInt64Array(payload) || types.isBigUint64Array(payload);
    return { kind: "values", values: isBig ? Float64Array.from(payload, Number) : new Float64Array(payload) };
  }
  if (Array.isArray(payload)) return packList(payload);
  if (isPairsPayload(payload)) return { kind: "table", table: pairsTable(payload) };
  if (isRecording(payload)) throw new Error("This is a recording. Pass it through onset-extract first.");
  if (isEventsPayload(payload))
    throw new Error("These are onsets. Put an onset-pair node before this one, to turn them into latencies.");
  if (isRecord(payload)) return packList(Array.isArray(payload.rows) ? payload.rows : [payload]);
  if (typeof payload === "number") return { kind: "value", value: payload };
  throw new Error(`The payload must be pairs, numbers, rows or CSV text, but it is ${quote(payload)}.`);
}
