import { saveAudacityLabels } from "../../audio/export/audacity-labels";
import { saveCueWav } from "../../audio/export/cue-wav";
import { exportNames, stemOf } from "../../audio/export/file-names";
import { markersOf } from "../../audio/export/markers";
import { isUnchanged } from "../../audio/recordings/stamp";
import type { Progress } from "../../base/jobs/progress";
import { storedTakes } from "./take-exports";

export interface TakeExport {
  /** The report's. */
  folder: string;
  /** As a browser sent them: the take's place in the report's list, and "markers" or "labels". */
  take: string;
  kind: string;
  path: string;
}

/** Writes one export of one of a report's takes. Gives the name to save it as. */
export async function exportTake({ folder, take, kind, path }: TakeExport, progress: Progress): Promise<string> {
  const stored = /^\d+$/.test(take) ? (await storedTakes(folder))[Number(take)] : undefined;
  if (!stored || (kind !== "markers" && kind !== "labels")) throw new Error("This report has no such take.");
  const markers = markersOf(stored.tracks);
  if (kind === "labels") saveAudacityLabels(markers, path);
  else if (isUnchanged(stored)) saveCueWav(stored, markers, path, progress);
  else throw new Error("This take's recording has been moved, changed or deleted. Its labels can still be downloaded.");
  return exportNames(stemOf(stored.label))[kind];
}
