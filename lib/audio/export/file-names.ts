import { plainName, shortened } from "../../base/file-names";

export interface ExportNames {
  markers: string;
  labels: string;
}

export const exportNames = (stem: string): ExportNames => ({
  markers: `${stem} with markers.wav`,
  labels: `${stem} labels.txt`,
});

/** The start of a file's name, from a recording's name, which may list several files. */
export function stemOf(name: string): string {
  const words = name.replace(/\.[a-z]\w{1,3}(?=,|$)/gi, "").replace(/[\\/:\s]+/g, " ");
  return plainName(shortened(words.trim())) || "take";
}
