/** Where recordings are kept. */
import {
  createWriteStream,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  renameSync,
  rmSync,
  statfsSync,
  statSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join, parse, resolve } from "node:path";
import type { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { randomUUID } from "node:crypto";
import { datedName, filesIn, firstFree, locate, plainName, shortened } from "../../base/file-names";
import { cannotWrite, syncFolder } from "../../base/files";
import { AUDIO_FILE_NAME } from "../formats/extensions";
import { identifyFile } from "../formats/identify-file";
import type { Recording } from "./recording";
import type { Opening } from "./survey";

/** Opens a recording off the event loop. */
export type Opener = (opening: Opening) => Promise<Recording>;

export const UPLOAD_LIMIT_BYTES = 4 * 2 ** 30;

const SCRATCH_BYTES = 2 ** 29;
const SCRATCH_KEPT_MS = 60_000;
/** With less room than this on their disk, all the old ones go. */
const LEAST_FREE_BYTES = 2 ** 26;

/** By demuxer: the extensions that are as true as the format's own. */
const SIBLING_EXTENSIONS: Partial<Record<string, RegExp>> = {
  mov: /\.(m4a|mp4|mov|3gp)$/i,
  matroska: /\.(webm|mka)$/i,
};

let scratch: string | undefined;

function makeScratch(): string {
  try {
    const folder = mkdtempSync(join(tmpdir(), "tutti-recordings-"));
    process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
    return folder;
  } catch (error) {
    throw cannotWrite(`Cannot make a folder in "${tmpdir()}"`, error);
  }
}

/** For what can be made again: a simulated take, or a buffer. Old ones make room, and all go when the process ends. */
export function scratchPath(): string {
  const folder = (scratch = scratch && existsSync(scratch) ? scratch : makeScratch());
  const files = readdirSync(folder).flatMap((name) => {
    // Another thread removes a take that it could not begin.
    const stats = statSync(join(folder, name), { throwIfNoEntry: false });
    return stats ? { path: join(folder, name), stats } : [];
  });
  const { bavail, bsize } = statfsSync(folder);
  const keptBytes = bavail * bsize < LEAST_FREE_BYTES ? 0 : SCRATCH_BYTES;
  let bytes = 0;
  for (const { path, stats } of files.sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs)) {
    bytes += stats.size;
    if (bytes > keptBytes && Date.now() - stats.mtimeMs > SCRATCH_KEPT_MS) rmSync(path, { force: true });
  }
  return join(folder, `${randomUUID()}.wav`);
}

export class RecordingStore {
  constructor(private readonly folder: string) {}

  list(): string[] {
    return filesIn(this.folder, AUDIO_FILE_NAME);
  }

  /** A name in the store, or any other path. */
  locate(name: string): string {
    return resolve(locate(this.folder, name));
  }

  /** `name` may begin with a folder, as in "run/take". Without one, the take is named by its date and `title`. */
  pathForTake(now: Date, title: string, name = ""): string {
    const parts = name
      .split(/[\\/]/)
      .map((part) => plainName(part).slice(0, 200))
      .filter(Boolean);
    const stem = parts.pop() ?? datedName(now, title);
    return firstFree(join(this.folder, ...parts), stem, ".wav");
  }

  /** Keeps a recording that can be read, never over another one. Its extension says what it holds. */
  async add(name: string, bytes: Readable, open: Opener): Promise<{ file: string; channels: number }> {
    const draft = join(this.folder, `${randomUUID()}.part`);
    try {
      await this.receive(name, bytes, draft);
      const { format, contents } = identifyFile(draft, name);
      // Only decoding tells whether a compressed file can be read.
      const { channels } = "decoder" in contents ? await open({ files: [draft], name, isBuffer: true }) : contents;
      const extension = (SIBLING_EXTENSIONS[format.demuxer]?.exec(name)?.[1] ?? format.extension).toLowerCase();
      const path = firstFree(
        this.folder,
        shortened(plainName(name).replace(/\.\w{1,4}$/, "")) || "recording",
        `.${extension}`,
      );
      renameSync(draft, path);
      syncFolder(this.folder);
      return { file: parse(path).base, channels };
    } finally {
      rmSync(draft, { force: true });
    }
  }

  private async receive(name: string, bytes: Readable, draft: string): Promise<void> {
    try {
      mkdirSync(this.folder, { recursive: true });
      await pipeline(bytes.iterator({ destroyOnReturn: false }), createWriteStream(draft, { flush: true }));
    } catch (error) {
      // A browser reads the answer only when it has sent everything.
      bytes.resume();
      throw cannotWrite(`Cannot save the recording "${name}"`, error);
    }
  }
}
