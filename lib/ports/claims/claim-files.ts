/**
 * Tells the other Tuttis of this user which ports are in use, by a small file for each process. Only the system's own
 * MIDI ports need it: two programs can open those at once, while a serial port is locked by whoever has it.
 */
import { type FSWatcher, mkdirSync, readFileSync, renameSync, rmSync, watch, writeFileSync } from "node:fs";
import { uptime } from "node:os";
import { join } from "node:path";
import * as v from "valibot";
import { filesIn } from "../../base/file-names";
import { codeOf } from "../../base/words";
import type { OtherProcesses, Use, Uses } from "./port-claims";

const USES = v.array(v.object({ label: v.string(), devices: v.array(v.string()) }));
const FILE = v.object({ version: v.literal(1), bootMs: v.number(), playing: USES, measuring: USES });

/** A process that is killed leaves its file, so nothing says that it has gone. */
const LOOK_AGAIN_MS = 1000;
const SAME_BOOT_MS = 30_000;

const bootMs = (): number => Date.now() - 1000 * uptime();

const isShareable = (identity: string): boolean => identity.startsWith('["os"');

const shareable = (uses: Use[]): Use[] =>
  uses
    .map(({ label, devices }) => ({ label, devices: devices.filter(isShareable) }))
    .filter(({ devices }) => devices.length > 0);

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === "EPERM";
  }
}

/** A folder that cannot be used stops nothing: each process then knows only of itself. */
function quietly<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

export class ClaimFiles implements OtherProcesses {
  private published = JSON.stringify({ playing: [], measuring: [] });
  private watcher: FSWatcher | undefined;
  private changed: (() => void) | undefined;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly folder: string,
    private readonly pid = process.pid,
  ) {}

  read(): Uses {
    const files = (quietly(() => filesIn(this.folder, /^\d+\.json$/)) ?? []).flatMap((name) => {
      const [pid, path] = [parseInt(name), join(this.folder, name)];
      const file = pid === this.pid ? undefined : quietly(() => v.parse(FILE, JSON.parse(readFileSync(path, "utf8"))));
      // After a power cut, another program may have the same number.
      if (file && isAlive(pid) && Math.abs(file.bootMs - bootMs()) < SAME_BOOT_MS) return [file];
      if (!isAlive(pid)) quietly(() => rmSync(path));
      return [];
    });
    const measuring = files.flatMap((file) => file.measuring);
    clearTimeout(this.timer);
    if (measuring.length > 0) this.timer = setTimeout(() => this.changed?.(), LOOK_AGAIN_MS).unref();
    const playing = files.flatMap((file) => file.playing);
    return { measuring, playing: playing.map((use) => ({ ...use, label: `${use.label} of another Tutti` })) };
  }

  publish(own: Uses): void {
    const uses = { playing: shareable(own.playing), measuring: shareable(own.measuring) };
    if (JSON.stringify(uses) === this.published) return;
    this.published = JSON.stringify(uses);
    const path = join(this.folder, `${this.pid}.json`);
    quietly(() => {
      if (uses.playing.length + uses.measuring.length === 0) {
        rmSync(path);
        return;
      }
      mkdirSync(this.folder, { recursive: true });
      // Not synced, as stored files are: it means nothing after a power cut, and a song may be starting.
      writeFileSync(`${path}.new`, JSON.stringify({ version: 1, bootMs: bootMs(), ...uses }));
      renameSync(`${path}.new`, path);
    });
  }

  follow(devices: string[], changed: () => void): void {
    const isWanted = devices.some(isShareable);
    this.changed = changed;
    if (isWanted === (this.watcher !== undefined)) return;
    this.watcher?.close();
    this.watcher = undefined;
    if (!isWanted) return;
    this.watcher = quietly(() => {
      mkdirSync(this.folder, { recursive: true });
      return watch(this.folder, { persistent: false }, () => this.changed?.()).on("error", () => undefined);
    });
  }
}
