import { isUtf8 } from "node:buffer";
import { readSmallFile } from "../../base/files";
import type { Progress } from "../../base/jobs/progress";
import { decodeText } from "../../base/text";
import { isRecord, quote } from "../../base/words";
import { describeLabels, isLabels, ONE_LABEL_TRACK, readLabels } from "../pairing/labels";
import { plainPairing } from "../pairing/measures";
import { pairsPayload } from "../pairing/messages";
import { pair } from "../pairing/pair";
import { tidy, UNITS } from "./cells";
import { readCsv } from "./csv";
import { isSingle, type Packed, pairsTable } from "./input";
import { checkKind } from "./other-files";
import { ColumnBuilder, MOST_COLUMNS, type Reading, readSheet, type Sheet } from "./sheet";
import { checkSize, CSV_LIMIT_BYTES, type Table, tableOf } from "./table";
import { readToolLog } from "./tool-logs";

function textOf(cell: unknown): string {
  if (typeof cell === "string") return tidy(cell);
  return cell === null || cell === undefined ? "" : typeof cell === "object" ? "an object" : JSON.stringify(cell);
}

function readRows(slices: (string | Uint8Array)[], valueName: string, progress?: Progress): Sheet {
  const builders = new Map<string, ColumnBuilder>();
  let count = 0;
  /** The columns with true numbers in them, whose decimal mark is no matter of taste. */
  const numeric = new Set<string>();
  for (const [index, slice] of slices.entries()) {
    progress?.(index / slices.length);
    for (const item of JSON.parse(typeof slice === "string" ? slice : decodeText(slice)) as unknown[]) {
      if (Array.isArray(item))
        throw new Error(
          `Row ${count + 1} is ${quote(item)}. Each row must be a number, or an object with named values.`,
        );
      const cells = new Map(isRecord(item) ? Object.entries(item) : [[valueName, item]]);
      for (const [name, cell] of cells) {
        if (typeof cell === "number" && !Number.isInteger(cell)) numeric.add(name);
        if (!builders.has(name)) builders.set(name, new ColumnBuilder(name, count));
      }
      if (builders.size > MOST_COLUMNS)
        throw new Error(`The rows have more than ${MOST_COLUMNS} properties, which is the limit.`);
      for (const [name, builder] of builders) builder.add(textOf(cells.get(name)));
      checkSize(++count);
    }
  }
  const columns = [...builders.values()].map((builder) => ({
    ...builder.build(),
    ...(numeric.has(builder.name) && { mark: "." as const }),
  }));
  return { columns, placeOf: (row) => `Row ${row + 1}` };
}

function decoded(bytes: Uint8Array, notes: string[]): string {
  const isUtf16 = bytes.subarray(0, 100).includes(0);
  if (!isUtf16 && !isUtf8(bytes))
    notes.push("The file is not UTF-8, so it was read as Windows-1252. If names look wrong, save it as CSV UTF-8.");
  return decodeText(bytes);
}

/** A list that was saved or sent as JSON. */
function isJsonList(text: string): boolean {
  if (!/^\s*\[\s*[{\d-]/.test(text.slice(0, 1000))) return false;
  try {
    return Array.isArray(JSON.parse(text));
  } catch {
    return false;
  }
}

function pairedLabels(text: string, { onDoubt }: Reading, notes: string[]): Table {
  const tracks = readLabels(text);
  if (tracks.length < 2) throw new Error(ONE_LABEL_TRACK);
  const pairs = pair(tracks, plainPairing(tracks.map(({ name }) => name)), undefined);
  notes.push(describeLabels(tracks), ...pairs.warnings);
  for (const doubt of pairs.doubts) onDoubt?.(doubt);
  return pairsTable(pairsPayload(pairs));
}

/** What had to be left out or guessed is added to `notes`. */
export function unpack(packed: Packed, reading: Reading, notes: string[], progress?: Progress): Table {
  // What a flow builds is in ms by contract. Only a file's unit can be in doubt.
  const trusting = { ...reading, onDoubt: undefined };
  const fromRows = (slices: (string | Uint8Array)[], how: Reading): Table =>
    readSheet(readRows(slices, reading.valueColumns[0] ?? "latency", progress), how, notes);
  const scale = UNITS[reading.unit ?? "ms"];
  if (packed.kind === "table") return packed.table;
  if (packed.kind === "value") return tableOf(Float64Array.of(packed.value * scale));
  if (packed.kind === "values") return tableOf(packed.values.map((value) => value * scale));
  if (packed.kind === "rows") return fromRows(packed.slices, trusting);
  const given = packed.kind === "file" ? readSmallFile(packed.path, CSV_LIMIT_BYTES) : packed.text;
  const text = typeof given === "string" ? given : decoded(given, notes);
  if (isJsonList(text)) return fromRows([text.trim()], reading);
  if (isLabels(text)) return pairedLabels(text, reading, notes);
  checkKind(text);
  return (
    readToolLog(text, notes) ??
    readSheet(readCsv(text, reading.valueColumns, notes, progress), isSingle(text) ? trusting : reading, notes)
  );
}
