import { basename } from "node:path";
import type { Progress } from "../../base/jobs/progress";
import { AudioFile } from "../file/audio-file";
import { type Scaling, UNSCALED } from "../formats/samples";
import { MOST_CHANNELS } from "../formats/wav";

const LONGEST_RECORDING_HOURS = 24;

/** Small enough to stay in the processor's cache while each channel is taken from it. */
export const STRETCH_FRAMES = 32_768;

export function checkFileCount(count: number): void {
  if (count < 1 || count > MOST_CHANNELS) throw new Error(`A take must have 1 to ${MOST_CHANNELS} files.`);
}

/** The files of one take, read as a single recording. Channels count from 0. */
export class RecordingReader {
  readonly sampleRate: number;
  readonly frames: number;
  private readonly lanes: { file: AudioFile; channel: number }[];

  private constructor(
    readonly files: AudioFile[],
    paths: string[],
  ) {
    this.lanes = files.flatMap((file) =>
      Array.from({ length: file.layout.channels }, (_, channel) => ({ file, channel })),
    );
    const rates = files.map(({ layout }) => layout.sampleRate);
    this.sampleRate = rates[0] ?? 0;
    this.frames = Math.max(...files.map(({ layout }) => layout.frames));
    const odd = rates.findIndex((rate) => rate !== this.sampleRate);
    if (odd >= 0) {
      throw new Error(
        `"${basename(paths[0] ?? "")}" is at ${this.sampleRate} Hz and "${basename(paths[odd] ?? "")}" at ${rates[odd] ?? 0} Hz, so they are not tracks of one take.`,
      );
    }
    if (this.lanes.length > MOST_CHANNELS)
      throw new Error(`The tracks have more than ${MOST_CHANNELS} channels in all.`);
    if (this.frames / this.sampleRate > LONGEST_RECORDING_HOURS * 3600) {
      throw new Error(`The recording is longer than the limit of ${LONGEST_RECORDING_HOURS} hours. Split it.`);
    }
  }

  /** Keeps the files open while `use` runs. Errors call them `name`, if it is given. */
  static play<T>(
    paths: string[],
    use: (reader: RecordingReader) => T,
    { name, decoding }: { name?: string; decoding?: Progress } = {},
  ): T {
    checkFileCount(paths.length);
    const files: AudioFile[] = [];
    try {
      for (const path of paths) {
        files.push(new AudioFile(path, name, (share) => decoding?.((files.length + share) / paths.length)));
      }
      return use(new RecordingReader(files, paths));
    } finally {
      for (const file of files) file.close();
    }
  }

  get channels(): number {
    return this.lanes.length;
  }

  framesOf(channel: number): number {
    return this.lane(channel).file.layout.frames;
  }

  /** The smallest step that the channel's samples can make. */
  stepOf(channel: number): number {
    return 2 ** (1 - Math.min(this.lane(channel).file.layout.validBits, 24));
  }

  read(channel: number, first: number, out: Float32Array, scaling: Scaling = UNSCALED): Float32Array {
    const lane = this.lane(channel);
    lane.file.read(lane.channel, first, out, scaling);
    return out;
  }

  /** See `AudioFile.extents`. */
  extents(channel: number, first: number, scratch: Float32Array): ReturnType<AudioFile["extents"]> {
    const lane = this.lane(channel);
    return lane.file.extents(lane.channel, first, scratch);
  }

  private lane(channel: number): { file: AudioFile; channel: number } {
    const lane = this.lanes[channel];
    if (lane) return lane;
    throw new Error(`There is no channel ${channel + 1}: the recording has ${this.channels}.`);
  }
}
