/** Finds the edges of a MIDI line in one channel of a recording. */
import type { Recording } from "../../audio/recordings/recording";
import { STRETCH_FRAMES, RecordingReader } from "../../audio/recordings/reader";
import type { Progress } from "../../base/jobs/progress";
import type { Edge } from "../../midi/uart";
import { checkEdges } from "./edges";

export const FEWEST_SAMPLES_A_BIT = 3;

export function sliceRecording(
  { files, levels, sampleRate, channels }: Recording,
  channel: number,
  baud: number,
  progress: Progress,
): Edge[] {
  const level = levels[channel - 1];
  if (!level) throw new Error(`There is no channel ${channel}: the recording has ${channels}.`);
  if (sampleRate < FEWEST_SAMPLES_A_BIT * baud) {
    throw new Error(
      `At ${sampleRate} Hz, a bit is too short to see. Record at ${Math.ceil((FEWEST_SAMPLES_A_BIT * baud) / 48_000) * 48} kHz or more, or use a logic analyser.`,
    );
  }
  if (level.content !== "events") return [];
  // The first move from rest is a start bit, whichever way up the line was recorded. Here rest is 0 and low is 1.
  const scaling = { rest: level.rest, gain: level.polarity / level.height };
  const edges: Edge[] = [];
  const buffer = new Float32Array(STRETCH_FRAMES);
  let [high, settled, last] = [true, 0, 0];
  RecordingReader.play(files, (reader) => {
    for (let first = 0; first < reader.frames; first += buffer.length) {
      progress(first / reader.frames);
      reader.read(channel - 1, first, buffer, scaling).forEach((sample, i) => {
        const way = high ? 1 : -1;
        // The height includes the overshoot of the converter's filter, which is about 9% of a step.
        const half = settled + 0.46 * way;
        if (way * (sample - half) > 0) {
          high = !high;
          edges.push({
            atMs: ((first + i - Math.min(1, (sample - half) / (sample - last))) * 1000) / sampleRate,
            high,
          });
          settled += 0.92 * way;
        } else if (Math.abs(sample - settled) < 0.15) settled += 0.05 * (sample - settled);
        last = sample;
      });
      checkEdges(edges.length);
    }
  });
  return edges;
}
