/** One upload, with the operator's choices for it. */
import { type Track, withMethod } from "../../audio/detectors/methods";
import type { Recording } from "../../audio/recordings/recording";
import { counted, quote } from "../../base/words";
import type { StatedTake } from "../../measure/experiments/stated-takes";
import type { Experiment } from "./experiments";
import type { ChosenFile } from "./file-analysis";
import type { Assignment } from "./requests";
import type { TakeView, TrackView } from "./state";
import { type Measure, usualTracks } from "./take-choices";
import type { Search } from "./take-events";

/** What a take needs to know of its experiment. */
export type Destination = Pick<Experiment, "factors" | "detectors"> & { view: { id: string; tracks: TrackView[] } };

type Facts = Omit<TakeView, "measure" | "tracks" | "assigned" | "unit">;

export class Take {
  private measure: Measure;
  private condition: TakeView["condition"];
  private unit: TakeView["unit"] = "auto";
  private readonly channels = new Map<string, number>();
  private readonly methods = new Map<string, NonNullable<Assignment["methods"]>[string]>();

  constructor(
    private readonly facts: Facts,
    private readonly destination: Destination | undefined,
    readonly files: string[],
    private readonly recording?: Recording,
  ) {
    [this.measure = "latencies"] = facts.measures;
    this.condition = facts.condition;
  }

  get view(): TakeView {
    const { facts, measure, condition, unit, tracks } = this;
    const assigned = Object.fromEntries(tracks.map(({ name, channel }) => [name, channel]));
    return { ...facts, measure, condition, unit, tracks, assigned };
  }

  private get usual(): TrackView[] {
    return usualTracks(this.measure, this.destination?.view.tracks ?? []);
  }

  private get tracks(): TrackView[] {
    return this.usual.map((track) => ({
      ...track,
      channel: track.isFixed ? track.channel : (this.channels.get(track.name) ?? track.channel),
      ...(track.method && this.methods.get(track.name)),
    }));
  }

  /** Only the tracks and factors that the take already has are taken from an operator's choices. */
  assign({ measure, unit, channels = {}, methods = {}, condition = {} }: Assignment): void {
    if (measure && !this.facts.measures.includes(measure)) throw new Error("That cannot be measured in this file.");
    [this.measure, this.unit] = [measure ?? this.measure, unit ?? this.unit];
    const has = ([name]: [string, unknown]): boolean => this.usual.some((track) => track.name === name);
    for (const [name, channel] of Object.entries(channels).filter(has)) this.channels.set(name, channel);
    for (const [name, method] of Object.entries(methods).filter(has)) this.methods.set(name, method);
    const known = Object.entries(condition).filter(([name]) => Object.hasOwn(this.condition, name));
    this.condition = { ...this.condition, ...Object.fromEntries(known) };
  }

  /** What its waveform shows. */
  search(): Search {
    if (!this.recording) throw new Error("This file is not a recording.");
    return { recording: this.recording, measure: this.measure, tracks: this.detectors() };
  }

  /** For the lab's own analysis. */
  chosen(): ChosenFile {
    const { recording, files, measure, unit, facts } = this;
    if (recording) this.check();
    const source = recording ? { recording } : { path: files[0] ?? "" };
    return { name: facts.name, source, measure, unit, tracks: this.detectors(), channel: this.tracks[0]?.channel ?? 1 };
  }

  /** For its experiment's sweep. */
  stated(): StatedTake & { simulated: boolean } {
    this.check();
    const { files, facts, condition, tracks } = this;
    const methods = Object.fromEntries([...this.methods].filter(([name]) => tracks.some((one) => one.name === name)));
    return { files, simulated: facts.simulated, channels: this.view.assigned, methods, factors: condition };
  }

  private detectors(): Track[] {
    const own = this.measure === "experiment" ? (this.destination?.detectors ?? []) : [];
    return this.tracks.flatMap(({ name, channel, method }) => {
      if (!method) return [];
      const usual = own.find((track) => track.name === name) ?? { name, channel, method };
      return withMethod({ ...usual, channel }, this.methods.get(name));
    });
  }

  private check(): void {
    const { name, channels } = this.facts;
    const tracks = this.tracks.map((track, index) => ({ ...track, usual: this.usual[index]?.channel }));
    for (const track of tracks) {
      if (track.channel > channels.length) {
        throw new Error(
          `The track "${track.name}" is on channel ${track.channel}, but ${quote(name)} has ${counted(channels.length, "channel")}.`,
        );
      }
      // A flow may read one channel in two ways on purpose.
      const twin = tracks.find(({ channel, usual }) => channel === track.channel && usual !== track.usual);
      if (twin) {
        throw new Error(
          `"${track.name}" and "${twin.name}" are both on channel ${track.channel} of ${quote(name)}. Give each its own, or measure in pairs on one channel.`,
        );
      }
    }
  }
}
