import {
  appendFileSync,
  closeSync,
  fdatasyncSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
} from "node:fs";
import { constants } from "node:os";
import { dirname, resolve } from "node:path";
import { codeOf, isRecord, messageOf } from "./words";

/** The waits before it add up to less than the player's lead. */
const LONGEST_RETRY_MS = 40;

const CAUSES = new Map<unknown, string>([
  ["ENOENT", "there is no such file. Check its name and folder."],
  ["EACCES", "Node-RED is not allowed to read it."],
]);

export function cannotRead(name: string, error: unknown): Error {
  return new Error(`Cannot read "${name}": ${CAUSES.get(codeOf(error)) ?? messageOf(error)}`, { cause: error });
}

const NO_ROOM = new Map<unknown, string>([
  ["ENOSPC", "the disk is full. Free some space on it."],
  ["EDQUOT", "this user's share of the disk is full. Free some space on it."],
  // As at 4 GB on a FAT32 memory card.
  ["EFBIG", "the disk has no room for a file this large. Use another disk."],
]);

/** `brief` fits a node's status. */
export type WriteError = Error & { brief?: string };

/** `failure` is such as `Cannot save the report`. */
export function cannotWrite(failure: string, error: unknown): WriteError {
  // Node 20 has no name for a used-up quota.
  const isOverQuota = isRecord(error) && error.errno === -constants.errno.EDQUOT;
  const noRoom = NO_ROOM.get(isOverQuota ? "EDQUOT" : codeOf(error));
  const told = new Error(`${failure}: ${noRoom ?? messageOf(error)}`, { cause: error });
  return noRoom ? Object.assign(told, { brief: "disk full" }) : told;
}

/** Devices and pipes are refused, because reading one may never end. */
export function sizeOfFile(path: string): number {
  const stats = statSync(path);
  if (!stats.isFile()) throw new Error("it is a folder or a device, not a file.");
  return stats.size;
}

/** Reads an ordinary file whole. */
export function readSmallFile(path: string, limitBytes: number): Buffer {
  try {
    if (sizeOfFile(path) > limitBytes) throw new Error(`it is larger than the limit of ${limitBytes / 2 ** 20} MB.`);
    return readFileSync(path);
  } catch (error) {
    throw cannotRead(path, error);
  }
}

type Pieces = Iterable<string | Uint8Array>;

const draftOf = (path: string): string => `${path}.part`;

/** Windows will not replace a file that is open. A virus scanner lets go in a moment, and a spreadsheet does not. */
function replace(path: string): void {
  for (let waitMs = 5; ; waitMs *= 2) {
    try {
      renameSync(draftOf(path), path);
      return;
    } catch (error) {
      const isHeld = process.platform === "win32" && ["EPERM", "EBUSY", "EACCES"].includes(String(codeOf(error)));
      if (!isHeld) throw error;
      if (waitMs > LONGEST_RETRY_MS) {
        throw new Error(`Cannot replace "${path}". Close the program that has it open.`, { cause: error });
      }
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, waitMs);
    }
  }
}

/** Windows cannot sync a folder, nor can some network and FUSE file systems, nor a user who may only write to it. */
const CANNOT_SYNC = ["EISDIR", "EPERM", "EACCES", "EINVAL", "ENOTSUP", "ENOSYS", "EBADF"];

/** A name that was added, replaced or removed survives a power cut only once its folder is on disk. */
export function syncFolder(folder: string): void {
  try {
    const descriptor = openSync(folder, "r");
    try {
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
  } catch (error) {
    if (!CANNOT_SYNC.includes(String(codeOf(error)))) throw error;
  }
}

/** Makes a folder and any missing above it, so that they survive a power cut. */
export function makeFolder(folder: string): void {
  const first = mkdirSync(folder, { recursive: true });
  if (first === undefined) return;
  const top = dirname(resolve(first));
  for (let made = resolve(folder); made !== top && made !== dirname(made); made = dirname(made))
    syncFolder(dirname(made));
}

/** Replaces files only once all of them are on disk, so that a kill or a full disk leaves the old ones. */
export function writeTogether(files: [path: string, pieces: Pieces][], mode = 0o666): void {
  const drafts: string[] = [];
  try {
    for (const [path, pieces] of files) {
      const descriptor = openSync(draftOf(path), "w", mode);
      drafts.push(draftOf(path));
      try {
        for (const piece of pieces) appendFileSync(descriptor, piece);
        fdatasyncSync(descriptor);
      } finally {
        closeSync(descriptor);
      }
    }
    for (const [path] of files) replace(path);
    for (const folder of new Set(files.map(([path]) => dirname(path)))) syncFolder(folder);
  } catch (error) {
    for (const draft of drafts) rmSync(draft, { force: true });
    throw error;
  }
}

export function writeWhole(path: string, pieces: Pieces, mode?: number): void {
  writeTogether([[path, pieces]], mode);
}

/** For a folder that was made for a file that could not be saved. */
export function removeIfEmpty(folder: string): void {
  try {
    rmdirSync(folder);
  } catch {
    // It holds something, or was never made.
  }
}
