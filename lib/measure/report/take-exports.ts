/** A report keeps its takes' onsets, and where their recordings were. Markers and labels are made from that when asked for. */
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { exportNames, stemOf } from "../../audio/export/file-names";
import { isUnchanged } from "../../audio/recordings/stamp";
import { shortened } from "../../base/file-names";
import { isRecord } from "../../base/words";
import type { Evidence } from "../evidence/evidence";
import type { TakeOnsets } from "../evidence/take-onsets";
import { conditionOf } from "../table/plain-words";
import type { ExportableTake } from "./exportable-take";
import { ONSETS_FILE } from "./store";

const VERSION = 1;

export interface StoredTake extends TakeOnsets {
  label: string;
}

function labelOf({ recording, factors = {} }: Evidence): string {
  const condition = Object.entries(factors).map(([name, level]) => conditionOf(name, level));
  const label = [recording?.name ?? "take", ...condition].join(", ");
  return recording?.simulated && !/simulated/i.test(shortened(label)) ? `simulated: ${label}` : label;
}

export function onsetsJson(takes: Evidence[]): string {
  const stored = takes.flatMap((take): StoredTake[] => (take.onsets ? [{ label: labelOf(take), ...take.onsets }] : []));
  return JSON.stringify({ format: "tutti-onsets", version: VERSION, takes: stored });
}

const isTrack = (track: unknown): boolean =>
  isRecord(track) && typeof track.name === "string" && Array.isArray(track.onsets);

const isStoredTake = (take: unknown): take is StoredTake =>
  isRecord(take) &&
  typeof take.label === "string" &&
  Array.isArray(take.files) &&
  Array.isArray(take.tracks) &&
  take.tracks.every(isTrack);

/** None, for a report that kept none, or whose list cannot be read. */
export async function storedTakes(folder: string): Promise<StoredTake[]> {
  const stored: unknown = await readFile(join(folder, ONSETS_FILE), "utf8")
    .then((json): unknown => JSON.parse(json))
    .catch(() => undefined);
  return isRecord(stored) && stored.version === VERSION && Array.isArray(stored.takes)
    ? stored.takes.filter(isStoredTake)
    : [];
}

export async function exportableTakes(folder: string): Promise<ExportableTake[]> {
  return (await storedTakes(folder)).map((take) => ({
    label: take.label,
    names: exportNames(stemOf(take.label)),
    hasAudio: isUnchanged(take),
  }));
}
