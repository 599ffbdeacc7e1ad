import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { cannotWrite, writeWhole } from "../../base/files";

/** Makes the folder if need be, and replaces a file only with a whole one. */
export function saveFile(path: string, pieces: Iterable<string | Uint8Array>): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeWhole(path, pieces);
  } catch (error) {
    throw cannotWrite(`Cannot save "${path}"`, error);
  }
}
