/** A run on disk: a folder with one file for the run and one for each finished trial. */
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { datedName, firstFree } from "../../base/file-names";
import { cannotWrite, makeFolder, readSmallFile, removeIfEmpty, writeWhole } from "../../base/files";
import type { Evidence } from "../evidence/evidence";
import { parse, version } from "../../base/schema";
import { isRecord } from "../../base/words";

const VERSION = 1;
const RUN_FILE = "run.json";
const LARGEST_FILE_BYTES = 2 ** 28;

export interface SavedTrial {
  factors: Record<string, string>;
  /** Pairs, numbers or rows. A trial that was left out has none. */
  payload?: unknown;
  simulated: boolean;
  evidence: Evidence[];
}

function read(path: string): Record<string, unknown> | undefined {
  try {
    const stored: unknown = JSON.parse(readSmallFile(path, LARGEST_FILE_BYTES).toString());
    return isRecord(stored) ? stored : undefined;
  } catch {
    return undefined;
  }
}

export class RunFolder {
  constructor(readonly path: string) {}

  static create(store: string, title: string, fingerprint: string, now: Date): RunFolder {
    const folder = new RunFolder(firstFree(store, datedName(now, title), ""));
    folder.write(RUN_FILE, { title, fingerprint, finished: false });
    return folder;
  }

  /** By fingerprint: its latest run, if that was not finished. */
  static unfinished(store: string): Map<unknown, RunFolder> {
    const runs = new Map<unknown, RunFolder>();
    for (const name of existsSync(store) ? readdirSync(store).sort() : []) {
      const run = read(join(store, name, RUN_FILE));
      if (run?.version !== VERSION) continue;
      if (run.finished) runs.delete(run.fingerprint);
      else runs.set(run.fingerprint, new RunFolder(join(store, name)));
    }
    return runs;
  }

  has(index: number): boolean {
    return existsSync(join(this.path, fileOf(index)));
  }

  save(index: number, trial: SavedTrial): void {
    this.write(fileOf(index), trial);
  }

  load(index: number): SavedTrial {
    const path = join(this.path, fileOf(index));
    const trial = read(path);
    if (!trial || !isRecord(trial.factors) || !Array.isArray(trial.evidence)) {
      throw new Error(
        `The saved trial "${path}" is damaged. Delete it and start again, and only that trial is repeated.`,
      );
    }
    parse(version(VERSION), trial.version);
    return trial as unknown as SavedTrial;
  }

  finish(): void {
    this.write(RUN_FILE, { ...read(join(this.path, RUN_FILE)), finished: true });
  }

  private write(name: string, content: object): void {
    try {
      makeFolder(this.path);
      writeWhole(join(this.path, name), [JSON.stringify({ version: VERSION, ...content })]);
    } catch (error) {
      removeIfEmpty(this.path);
      throw cannotWrite(`Cannot save the run in "${this.path}"`, error);
    }
  }
}

/** Stands in for the folder of a run that keeps nothing. */
export class UnsavedRun extends RunFolder {
  override has(): boolean {
    return false;
  }

  override save(): void {
    // Nothing is kept.
  }
}

const fileOf = (index: number): string => `trial-${String(index + 1).padStart(5, "0")}.json`;
