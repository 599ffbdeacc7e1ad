import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { cannotWrite, writeWhole } from "../../base/files";
import type { Progress } from "../../base/jobs/progress";
import { LONGEST_TAKE_MS } from "./take";
import { STRETCH_FRAMES } from "./reader";
import { wavHeader } from "../wav/writer";
import { type Playable, renderStimulus } from "../signals/render";
import type { Signal } from "../signals/stimulus";

function* pieces(sound: Playable, sampleRate: number, progress: Progress): Generator<Uint8Array> {
  yield wavHeader({ sampleRate, channels: 1, simulated: false }, sound.frames);
  for (let first = 0; first < sound.frames; first += STRETCH_FRAMES) {
    const samples = new Float32Array(Math.min(STRETCH_FRAMES, sound.frames - first));
    sound.fill(first, samples);
    yield new Uint8Array(samples.buffer);
    progress(first / sound.frames);
  }
}

/** Saves a test signal for another program to play. A file of that name is replaced once the new one is whole. */
export function saveSignal(
  { signal, sampleRate, path }: { signal: Signal; sampleRate: number; path: string },
  progress: Progress,
): void {
  const sound = renderStimulus(signal, sampleRate);
  if ((sound.frames * 1000) / sampleRate > LONGEST_TAKE_MS) {
    throw new Error(`A test signal may last ${LONGEST_TAKE_MS / 3_600_000} hours at most. Lower its count.`);
  }
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeWhole(path, pieces(sound, sampleRate, progress));
  } catch (error) {
    throw cannotWrite(`Cannot save "${path}"`, error);
  }
}
