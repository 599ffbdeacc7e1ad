/** Uploads that are not sound: tables, logs, labels, and a logic analyser's captures. */
import { mkdirSync, writeFileSync } from "node:fs";
import { extname } from "node:path";
import type { Readable } from "node:stream";
import { firstFree, plainName, shortened } from "../../base/file-names";
import { cannotWrite } from "../../base/files";
import { decodeText } from "../../base/text";
import { isCapture } from "../../measure/table/other-files";
import { CSV_LIMIT_BYTES } from "../../measure/table/table";
import { DATA_EXTENSIONS } from "./take-choices";

export const isDataFile = (name: string): boolean => DATA_EXTENSIONS.includes(extname(name).slice(1).toLowerCase());

export async function keepDataFile(
  folder: string,
  name: string,
  bytes: Readable,
): Promise<{ path: string; isCapture: boolean }> {
  const chunks: Buffer[] = [];
  let size = 0;
  // To the end, because a browser reads the answer only when it has sent everything.
  for await (const chunk of bytes as AsyncIterable<Buffer>)
    if ((size += chunk.length) <= CSV_LIMIT_BYTES) chunks.push(chunk);
  if (size > CSV_LIMIT_BYTES) throw new Error(`"${name}" is larger than the limit of ${CSV_LIMIT_BYTES / 2 ** 20} MB.`);
  if (size === 0) throw new Error(`"${name}" is empty.`);
  const [contents, extension] = [Buffer.concat(chunks), extname(name).toLowerCase()];
  try {
    mkdirSync(folder, { recursive: true });
    const path = firstFree(folder, shortened(plainName(name.slice(0, -extension.length))) || "data", extension);
    writeFileSync(path, contents);
    return { path, isCapture: extension === ".sr" || isCapture(decodeText(contents.subarray(0, 4000))) };
  } catch (error) {
    throw cannotWrite(`Cannot save "${name}"`, error);
  }
}
