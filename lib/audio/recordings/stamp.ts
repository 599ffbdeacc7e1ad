import { statSync } from "node:fs";
import type { Recording } from "./recording";

export const stampOf = (files: string[]): string =>
  files
    .map((file) => statSync(file))
    .map(({ size, mtimeMs }) => `${size}@${mtimeMs}`)
    .join();

/** Its files are there, and are as they were when it was opened. */
export function isUnchanged({ files, stamp }: Pick<Recording, "files" | "stamp">): boolean {
  try {
    return stampOf(files) === stamp;
  } catch {
    return false;
  }
}
