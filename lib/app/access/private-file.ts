/** Small JSON files that only their owner may read. */
import { dirname } from "node:path";
import { makeFolder, readSmallFile, writeWhole } from "../../base/files";
import { type Field, parse } from "../../base/schema";
import { decodeText } from "../../base/text";
import { codeOf, messageOf } from "../../base/words";

/** Only a file that is not there counts as absent. A damaged one is an error, so that it lets nobody in. */
export function readPrivateFile<T>(path: string, schema: Field<T>, advice = ""): T | undefined {
  try {
    return parse(schema, JSON.parse(decodeText(readSmallFile(path, 2 ** 20))));
  } catch (error) {
    if (error instanceof Error && ["ENOENT", "ENOTDIR"].includes(String(codeOf(error.cause)))) return undefined;
    const cause = error instanceof SyntaxError ? "It is not JSON." : messageOf(error);
    throw new Error(`Cannot use "${path}". ${cause} ${advice}`, { cause: error });
  }
}

export function writePrivateFile(path: string, contents: object): void {
  makeFolder(dirname(path));
  writeWhole(path, [`${JSON.stringify(contents, null, 2)}\n`], 0o600);
}
