/** Files that an operator has uploaded. A browser knows them only by ids that are made here. */
import { randomUUID } from "node:crypto";
import { rmSync } from "node:fs";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { type Opener, RecordingStore } from "../../audio/recordings/store";
import { conditionIn } from "../../measure/experiments/named-recordings";
import { shortened } from "../../base/file-names";
import { compareLevels } from "../../measure/table/groups";
import { isDataFile, keepDataFile } from "./data-files";
import { meterOf } from "./meters";
import type { TakeView } from "./state";
import { type Destination, Take } from "./take";
import { measuresFor, OWN_FILES } from "./take-choices";

const MOST_TAKES = 200;

interface Upload {
  path: string;
  name: string;
  /** None, if it is not sound. */
  channels: number;
  isCapture?: boolean;
}

export class Uploads {
  private readonly loose = new Map<string, Upload>();
  private readonly takes = new Map<string, Take>();

  constructor(
    private readonly folder: string,
    private readonly open: Opener,
  ) {}

  get views(): TakeView[] {
    return [...this.takes.values()].map(({ view }) => view);
  }

  /** Keeps a file, unless it should be a recording and is not. Gives its id. */
  async receive(name: string, bytes: Readable): Promise<string> {
    const id = randomUUID();
    const kept = isDataFile(name)
      ? { ...(await keepDataFile(this.folder, name, bytes)), channels: 0 }
      : await new RecordingStore(this.folder)
          .add(name, bytes, this.open)
          .then(({ file, channels }) => ({ path: join(this.folder, file), channels }));
    this.loose.set(id, { ...kept, name: name.slice(0, 200) });
    return id;
  }

  /** Mono files that come together are the tracks of one take, unless the experiment has only one track. */
  async add(destination: Destination | undefined, ids: string[]): Promise<Take[]> {
    const uploads = ids.flatMap((id) => this.loose.get(id) ?? []).sort((a, b) => compareLevels(a.name, b.name));
    if (uploads.length < ids.length || new Set(ids).size < ids.length)
      throw new Error("That upload is no longer here. Choose the file again.");
    for (const id of ids) this.loose.delete(id);
    const areTracks = (destination?.view.tracks.length ?? 2) > 1 && uploads.every(({ channels }) => channels === 1);
    const groups = areTracks ? [uploads] : uploads.map((upload) => [upload]);
    const added = [];
    for (const [index, group] of groups.entries()) {
      try {
        if (this.takes.size >= MOST_TAKES)
          throw new Error(`${MOST_TAKES} files are waiting, which is the limit. Remove some.`);
        const take = await this.takeOf(group, destination);
        this.takes.set(take.view.id, take);
        added.push(take);
      } catch (error) {
        for (const { path } of groups.slice(index).flat()) rmSync(path, { force: true });
        throw error;
      }
    }
    return added;
  }

  remove(id: string): void {
    for (const path of this.takes.get(id)?.files ?? []) rmSync(path, { force: true });
    this.takes.delete(id);
  }

  get(id: string): Take {
    const take = this.takes.get(id);
    if (!take) throw new Error("That file is no longer here. Upload it again.");
    return take;
  }

  /** An experiment's takes. */
  of(experiment: string): Take[] {
    const takes = [...this.takes.values()].filter(({ view }) => view.experiment === experiment);
    if (takes.length === 0) throw new Error("There is nothing to analyse. Upload a file first.");
    return takes;
  }

  private async takeOf(group: Upload[], destination: Destination | undefined): Promise<Take> {
    const [[first], files, factors] = [group, group.map(({ path }) => path), destination?.factors ?? []];
    const recording = first?.channels ? await this.open({ files }) : undefined;
    const { durationMs = 0, simulated = false, lossy, levels = [] } = recording ?? {};
    const channels = levels.map((level, channel) => ({
      ...meterOf(Math.max(-level.low, level.high), level),
      label: group.length > 1 ? shortened(group[channel]?.name ?? "") : `Channel ${channel + 1}`,
    }));
    const measures = measuresFor(channels.length, destination?.view.tracks);
    const facts = {
      ...{ id: randomUUID(), experiment: destination?.view.id ?? OWN_FILES, durationMs, simulated, lossy, channels },
      name: group.map(({ name }) => name).join(", "),
      measures: first?.isCapture ? measures.toReversed() : measures,
      condition: {
        ...Object.fromEntries(factors.map(({ name }) => [name, ""])),
        ...conditionIn(first?.name.replace(/\.\w{1,4}$/, "") ?? "", factors),
      },
    };
    return new Take(facts, destination, files, recording);
  }
}
