import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Progress } from "../../base/jobs/progress";
import type { Recording } from "../recordings/recording";
import { saveAudacityLabels } from "./audacity-labels";
import { saveCueWav } from "./cue-wav";
import { type ExportNames, exportNames, stemOf } from "./file-names";
import { markersOf, type OnsetTrack } from "./markers";

export interface Saving {
  recording: Recording;
  tracks: OnsetTrack[];
  folder: string;
}

/** Saves both exports under the recording's name, never over others. Gives their paths. */
export function saveOnsets({ recording, tracks, folder }: Saving, progress: Progress): ExportNames {
  const { name, simulated } = recording;
  const stem = `${stemOf(name)}${simulated && !/simulated/i.test(stemOf(name)) ? " (simulated)" : ""}`;
  for (let copy = 1; ; copy++) {
    const paths = exportNames(join(folder, copy > 1 ? `${stem} (${copy})` : stem));
    if (existsSync(paths.markers) || existsSync(paths.labels)) continue;
    const markers = markersOf(tracks);
    // The labels first, as they still serve for a take that is too long for a WAV file.
    saveAudacityLabels(markers, paths.labels);
    saveCueWav(recording, markers, paths.markers, progress);
    return paths;
  }
}
