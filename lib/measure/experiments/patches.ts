/** Schultz (Experiment 4) leaves out a patch that is too quiet to time, or still sounds when the next note comes. */
import type { Detection } from "../../audio/detectors/extract";
import { decibels, type Recording } from "../../audio/recordings/recording";
import { RecordingReader } from "../../audio/recordings/reader";
import { extent } from "../../base/numbers";

export interface Screening {
  recording: Recording;
  triggersMs: Float64Array;
  audio: Detection;
  /** How far the patch's peak must stand above the noise. */
  leastDb: number;
}

const BEFORE_MS = 20;
/** Of the notes. One cough in the room does not condemn a patch. */
const MOST_RINGING = 0.1;

/** Gives the reason for leaving the patch out, if there is one. */
export function screenPatch({ recording, triggersMs, audio, leastDb }: Screening): string | undefined {
  const level = recording.levels[audio.channel - 1];
  if (!level || level.content !== "events") return "it is too quiet: nothing can be heard above the noise";
  const clearDb = decibels(level.height / level.noise);
  if (clearDb < leastDb)
    return `it is too quiet: its peak is ${clearDb.toFixed(0)} dB above the noise, and ${leastDb} dB is needed`;

  const perMs = recording.sampleRate / 1000;
  const before = new Float32Array(Math.round(BEFORE_MS * perMs));
  const later = triggersMs.subarray(1);
  const ringing = RecordingReader.play(recording.files, (reader) =>
    later.filter((atMs) => {
      const [low, high] = extent(reader.read(audio.channel - 1, Math.floor(atMs * perMs) - before.length, before));
      // Under half the threshold, the detector has come to rest.
      return (high - low) / 2 > ((audio.threshold ?? 0.1) / 2) * level.height;
    }),
  ).length;
  if (ringing <= MOST_RINGING * later.length) return undefined;
  return `it is still ringing when the next note begins, at ${ringing} of ${later.length} notes`;
}
