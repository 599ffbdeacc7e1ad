import type { Progress } from "../../base/jobs/progress";
import { STRETCH_FRAMES, type RecordingReader } from "./reader";

/** The lowest and highest sample in each of a row of equal blocks. */
export interface Envelope {
  lows: Float32Array;
  highs: Float32Array;
}

export interface Blocks {
  first: number;
  frames: number;
  count: number;
}

/** One envelope for each of `channels`, in a single pass. */
export function envelopes(
  reader: RecordingReader,
  channels: number[],
  { first, frames, count }: Blocks,
  progress?: Progress,
): Envelope[] {
  const total = frames * count;
  const buffer = new Float32Array(Math.min(STRETCH_FRAMES, total));
  const lanes = channels.map((channel) => ({
    channel,
    lows: new Float32Array(count).fill(Infinity),
    highs: new Float32Array(count).fill(-Infinity),
  }));
  for (let done = 0; done < total; done += buffer.length) {
    const samples = buffer.subarray(0, total - done);
    for (const { channel, lows, highs } of lanes) {
      const extentOf = reader.extents(channel, first + done, samples);
      for (let block = Math.floor(done / frames); block * frames < done + samples.length; block++) {
        const start = block * frames - done;
        const [low, high] = extentOf(Math.max(0, start), Math.min(samples.length, start + frames));
        lows[block] = Math.min(lows[block] ?? 0, low);
        highs[block] = Math.max(highs[block] ?? 0, high);
      }
    }
    progress?.(done / total);
  }
  return lanes;
}
