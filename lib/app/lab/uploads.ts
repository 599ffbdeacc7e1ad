/** Recordings that an operator has uploaded. A browser knows them only by ids that are made here. */
import { randomUUID } from "node:crypto";
import { rmSync } from "node:fs";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { type Opener, RecordingStore } from "../../audio/recordings/store";
import { conditionIn } from "../../measure/experiments/named-recordings";
import type { StatedTake } from "../../measure/experiments/stated-takes";
import { shortened } from "../../base/file-names";
import { compareLevels } from "../../measure/table/groups";
import { counted, quote } from "../../base/words";
import type { Experiment } from "./experiments";
import { meterOf } from "./meters";
import type { Assignment } from "./requests";
import type { TakeView, TrackView } from "./state";

const MOST_TAKES = 200;

interface Upload {
  path: string;
  name: string;
  isMono: boolean;
}

export class Uploads {
  private readonly loose = new Map<string, Upload>();
  private readonly takes = new Map<string, { view: TakeView; files: string[] }>();

  constructor(
    private readonly folder: string,
    private readonly open: Opener,
  ) {}

  get views(): TakeView[] {
    return [...this.takes.values()].map(({ view }) => view);
  }

  /** Keeps a file if it is a recording, and gives its id. */
  async receive(name: string, bytes: Readable): Promise<string> {
    const { file, channels } = await new RecordingStore(this.folder).add(name, bytes, this.open);
    const id = randomUUID();
    this.loose.set(id, { path: join(this.folder, file), name: name.slice(0, 200), isMono: channels === 1 });
    return id;
  }

  /** Mono files that come together are the tracks of one take, if the experiment has more than one track. */
  async add({ view, factors }: Experiment, ids: string[]): Promise<void> {
    const uploads = ids.flatMap((id) => this.loose.get(id) ?? []).sort((a, b) => compareLevels(a.name, b.name));
    if (uploads.length < ids.length || new Set(ids).size < ids.length)
      throw new Error("That upload is no longer here. Choose the file again.");
    for (const id of ids) this.loose.delete(id);
    const areTracks = view.tracks.length > 1 && uploads.every(({ isMono }) => isMono);
    const groups = areTracks ? [uploads] : uploads.map((upload) => [upload]);
    for (const [index, group] of groups.entries()) {
      try {
        if (this.takes.size >= MOST_TAKES)
          throw new Error(`${MOST_TAKES} recordings are waiting, which is the limit. Remove some.`);
        const [id, files] = [randomUUID(), group.map(({ path }) => path)];
        const { durationMs, simulated, lossy, levels } = await this.open({ files });
        const channels = levels.map((level, channel) => ({
          ...meterOf(Math.max(-level.low, level.high), level),
          label: group.length > 1 ? shortened(group[channel]?.name ?? "") : `Channel ${channel + 1}`,
        }));
        const name = group.map((upload) => upload.name).join(", ");
        const assigned = Object.fromEntries(view.tracks.map((track) => [track.name, track.channel]));
        const condition = conditionIn(group[0]?.name.replace(/\.\w{1,4}$/, "") ?? "", factors);
        this.takes.set(id, {
          files,
          view: { id, experiment: view.id, name, durationMs, simulated, lossy, channels, assigned, condition },
        });
      } catch (error) {
        for (const { path } of groups.slice(index).flat()) rmSync(path, { force: true });
        throw error;
      }
    }
  }

  remove(id: string): void {
    for (const path of this.takes.get(id)?.files ?? []) rmSync(path, { force: true });
    this.takes.delete(id);
  }

  /** Only the tracks and factors that the take already has are taken from an operator's choices. */
  assign({ take: id, channels = {}, condition = {} }: Assignment): void {
    const take = this.takes.get(id);
    if (!take) throw new Error("That recording is no longer here. Upload it again.");
    const { view } = take;
    take.view = { ...view, assigned: updated(view.assigned, channels), condition: updated(view.condition, condition) };
  }

  /** An experiment's takes, ready for its sweep. */
  stated({ view }: Experiment): (StatedTake & { simulated: boolean })[] {
    const takes = [...this.takes.values()].filter((take) => take.view.experiment === view.id);
    if (takes.length === 0) throw new Error("There is no recording to analyse. Upload one first.");
    return takes.map(({ files, view: take }) => ({
      files,
      simulated: take.simulated,
      channels: checkedChannels(view.tracks, take),
      factors: updated(Object.fromEntries(view.factors.map(({ name }) => [name, ""])), take.condition),
    }));
  }
}

function updated<T>(held: Record<string, T>, changes: Record<string, T>): Record<string, T> {
  return { ...held, ...Object.fromEntries(Object.entries(changes).filter(([name]) => Object.hasOwn(held, name))) };
}

function checkedChannels(all: TrackView[], { name, channels, assigned }: TakeView): Record<string, number> {
  const tracks = all.map((track) => ({
    ...track,
    chosen: track.isFixed ? track.channel : (assigned[track.name] ?? track.channel),
  }));
  for (const track of tracks) {
    if (track.chosen > channels.length) {
      throw new Error(
        `The track "${track.name}" is on channel ${track.chosen}, but ${quote(name)} has ${counted(channels.length, "channel")}.`,
      );
    }
    // A flow may read one channel in two ways on purpose.
    const twin = tracks.find(({ chosen, channel }) => chosen === track.chosen && channel !== track.channel);
    if (twin) {
      throw new Error(
        `"${track.name}" and "${twin.name}" are both on channel ${track.chosen} of ${quote(name)}. Give each its own.`,
      );
    }
  }
  return Object.fromEntries(tracks.map((track) => [track.name, track.chosen]));
}
