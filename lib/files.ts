import { readFileSync, statSync } from "node:fs";
import { codeOf, messageOf } from "./words";

const CAUSES = new Map<unknown, string>([
  ["ENOENT", "there is no such file. Check its name and folder."],
  ["EACCES", "Node-RED is not allowed to read it."],
]);

/** Reads an ordinary file whole. Devices and pipes are refused, because reading one may never end. */
export function readSmallFile(path: string, limitBytes: number): Buffer {
  try {
    const stats = statSync(path);
    if (!stats.isFile()) throw new Error("it is a folder or a device, not a file.");
    if (stats.size > limitBytes) throw new Error(`it is larger than the limit of ${limitBytes / 2 ** 20} MB.`);
    return readFileSync(path);
  } catch (error) {
    throw new Error(`Cannot read "${path}": ${CAUSES.get(codeOf(error)) ?? messageOf(error)}`, { cause: error });
  }
}
