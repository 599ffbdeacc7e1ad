import { closeSync, openSync, readSync } from "node:fs";
import { sizeOfFile } from "../../base/files";
import type { ReadAt } from "./layout";

/** An ordinary file, open for reading at any place. */
export class FileSource {
  readonly fileBytes: number;
  readonly descriptor: number;

  constructor(path: string) {
    this.fileBytes = sizeOfFile(path);
    this.descriptor = openSync(path, "r");
  }

  readonly readAt: ReadAt = (position, length) => {
    const bytes = Buffer.alloc(Math.max(0, Math.min(length, this.fileBytes - position)));
    return bytes.subarray(0, bytes.length > 0 ? readSync(this.descriptor, bytes, 0, bytes.length, position) : 0);
  };

  close(): void {
    closeSync(this.descriptor);
  }
}
