/** The recording that a message brings with it, if any. */
import { rmSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { basename, dirname } from "node:path";
import { identify } from "../../lib/audio/formats/identify";
import { readerOf } from "../../lib/audio/formats/layout";
import { type RecordingStore, scratchPath } from "../../lib/audio/recordings/store";
import type { Opening } from "../../lib/audio/recordings/survey";
import { checkFileCount } from "../../lib/audio/recordings/reader";
import { cannotRead, cannotWrite } from "../../lib/base/files";
import { parse } from "../../lib/base/schema";
import type { Message } from "../../lib/play/routing/timed-output";
import { FILES } from "./settings";

function checkHeader(buffer: Uint8Array, name: string): void {
  try {
    identify(readerOf(buffer), buffer.length);
  } catch (error) {
    throw cannotRead(name, error);
  }
}

async function spill(buffers: Uint8Array[], name: string): Promise<Opening> {
  checkFileCount(buffers.length);
  for (const buffer of buffers) checkHeader(buffer, name);
  const files: string[] = [];
  for (const buffer of buffers) {
    const path = scratchPath();
    files.push(path);
    await writeFile(path, buffer).catch((error: unknown) => {
      for (const file of files) rmSync(file, { force: true });
      throw cannotWrite(`Cannot keep "${name}" in "${dirname(path)}"`, error);
    });
  }
  return { files, name, isBuffer: true };
}

/** Gives a function, so that the work waits for its turn. A buffer comes first, as a file-in node sets both. */
export function givenRecording(
  { payload, filename }: Message,
  store: RecordingStore,
): (() => Promise<Opening> | Opening) | undefined {
  const items: unknown[] = Array.isArray(payload) ? payload : [payload];
  if (items.length > 0 && items.every((item) => item instanceof Uint8Array)) {
    return () => spill(items, typeof filename === "string" && filename ? basename(filename) : "msg.payload");
  }
  if (filename === undefined || filename === null || filename === "") return undefined;
  const files = parse(FILES, filename).map((name) => store.locate(name));
  return () => ({ files });
}
