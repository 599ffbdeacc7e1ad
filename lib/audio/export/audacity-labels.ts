import { saveFile } from "./save-file";
import { type Marker, tidied } from "./markers";

/** For Audacity's File > Import > Labels. A point label starts and ends at the same time, in seconds. */
export function saveAudacityLabels(markers: Marker[], path: string): void {
  const lines = tidied(markers).map(({ ms, label }) => {
    const seconds = (ms / 1000).toFixed(6);
    return `${seconds}\t${seconds}\t${label}\n`;
  });
  saveFile(path, [lines.join("")]);
}
