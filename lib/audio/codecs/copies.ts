/** Where decoded copies are kept: a private temporary folder, which a process's threads share and which goes with it. */
import { lstatSync, mkdtempSync, readdirSync, rmSync, statfsSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { isMainThread } from "node:worker_threads";
import { cannotWrite } from "../../base/files";
import { codeOf } from "../../base/words";

/** At the end of a copy. */
export const LAYOUT_BYTES = 512;
export const LEAST_FREE_BYTES = 2 ** 26;

const KEPT_BYTES = 2 ** 30;
/** A copy that was used this lately may be another track of the take that is being opened. */
const IN_USE_MS = 60_000;
const FOLDER_NAME = /^tutti-decoded-(\d+)-\w+$/;

/** This user's folders of copies, each with the id of its process. */
function allFolders(): { path: string; pid: number }[] {
  return readdirSync(tmpdir()).flatMap((name) => {
    const [path, pid] = [join(tmpdir(), name), FOLDER_NAME.exec(name)?.[1]];
    const stats = pid === undefined ? undefined : lstatSync(path, { throwIfNoEntry: false });
    return stats?.isDirectory() && stats.uid === (process.geteuid?.() ?? stats.uid) ? { path, pid: Number(pid) } : [];
  });
}

function hasEnded(pid: number): boolean {
  try {
    // Signal 0 only asks whether the process is there.
    return !process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === "ESRCH";
  }
}

function remove(path: string): void {
  try {
    rmSync(path, { recursive: true, force: true });
  } catch {
    // Windows keeps a file that is open. The next sweep takes it.
  }
}

/** Also clears what a process that was killed has left. */
export function folderOfCopies(): string {
  try {
    const folders = allFolders();
    for (const { path, pid } of folders) if (hasEnded(pid)) remove(path);
    const own = folders.find(({ pid }) => pid === process.pid);
    return own?.path ?? mkdtempSync(join(tmpdir(), `tutti-decoded-${process.pid}-`));
  } catch (error) {
    throw cannotWrite("it must be decoded, and no temporary folder can be made for that", error);
  }
}

/** Removes the copies that were used longest ago, and the drafts of decodings that were cancelled. */
export function makeRoom(folder: string): void {
  const files = readdirSync(folder).flatMap((name) => {
    const stats = statSync(join(folder, name), { throwIfNoEntry: false });
    return stats ? { path: join(folder, name), size: stats.size, ageMs: Date.now() - stats.mtimeMs } : [];
  });
  const { bavail, bsize } = statfsSync(folder);
  const keptBytes = bavail * bsize < KEPT_BYTES ? 0 : KEPT_BYTES;
  let bytes = 0;
  for (const { path, size, ageMs } of files.sort((a, b) => a.ageMs - b.ageMs)) {
    bytes += size;
    if (ageMs > IN_USE_MS && (bytes > keptBytes || path.endsWith(".part"))) remove(path);
  }
}

function removeOwnFolders(): void {
  try {
    for (const { path, pid } of allFolders()) if (pid === process.pid) remove(path);
  } catch {
    // There is no temporary folder.
  }
}

// Not at the first use, which is mostly in another thread.
if (isMainThread) process.once("exit", removeOwnFolders);
