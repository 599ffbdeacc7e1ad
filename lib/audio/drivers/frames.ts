/** Small operations on interleaved frames. */
import type { Playable } from "../signals/render";

export const STIMULUS_OUTPUTS = 2;
const BLOCK_FRAMES = 4096;

/** A copy of the first `kept` channels of the first `frames` frames. */
export function firstChannels(block: Float32Array, channels: number, kept: number, frames: number): Float32Array {
  if (kept === channels) return block.slice(0, frames * channels);
  const out = new Float32Array(frames * kept);
  for (let frame = 0; frame < frames; frame++)
    for (let channel = 0; channel < kept; channel++)
      out[frame * kept + channel] = block[frame * channels + channel] ?? 0;
  return out;
}

export function raisePeaks(peaks: number[], block: Float32Array): void {
  for (let i = 0; i < block.length; i++) {
    const channel = i % peaks.length;
    peaks[channel] = Math.max(peaks[channel] ?? 0, Math.abs(block[i] ?? 0));
  }
}

/** The sound on the first two outputs, and silence on the rest. */
export function* stimulusBlocks(sound: Playable, channels: number): Generator<Float32Array> {
  for (let first = 0; first < sound.frames; first += BLOCK_FRAMES) {
    const mono = new Float32Array(Math.min(BLOCK_FRAMES, sound.frames - first));
    sound.fill(first, mono);
    const block = new Float32Array(mono.length * channels);
    const outputs = Math.min(STIMULUS_OUTPUTS, channels);
    mono.forEach((sample, frame) => block.fill(sample, frame * channels, frame * channels + outputs));
    yield block;
  }
}
