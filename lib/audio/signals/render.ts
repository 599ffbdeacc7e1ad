import { UNSCALED } from "../formats/samples";
import { AudioFile } from "../file/audio-file";
import { golayPair, SLOTS_PER_PAIR } from "./golay";
import type { Signal, Stimulus } from "./stimulus";

/** One channel of sound, made a stretch at a time. */
export interface Playable {
  frames: number;
  /** Fills `out` from frame `first` on, with silence outside the sound. */
  fill(first: number, out: Float32Array): void;
  close(): void;
}

/** Silence before and after, in which a detector learns the noise and the last response arrives. */
const LEAD_S = 0.25;
const BLIP_DECAY_S = 0.005;

interface Shape {
  frames: number;
  at: (frame: number) => number;
}

function shapeOf({ signal, count, rateHz, bandwidthHz, frequencyHz, order }: Signal, sampleRate: number): Shape {
  if (signal === "golay") {
    const [a, b] = golayPair(order);
    const slots = [a, undefined, b, undefined];
    const at = (frame: number): number => slots[Math.floor(frame / a.length) % SLOTS_PER_PAIR]?.[frame % a.length] ?? 0;
    return { frames: count * SLOTS_PER_PAIR * a.length, at };
  }
  const period = Math.round(sampleRate / rateHz);
  const frames = count * period;
  if (signal === "impulses") return { frames, at: (frame) => (frame % period === 0 ? 1 : 0) };
  if (signal === "blip") {
    if (frequencyHz >= sampleRate / 2)
      throw new Error(`A blip of ${frequencyHz} Hz is too high for ${sampleRate} samples a second.`);
    const at = (frame: number): number => {
      const seconds = (frame % period) / sampleRate;
      return Math.cos(2 * Math.PI * frequencyHz * seconds) * Math.exp(-seconds / BLIP_DECAY_S);
    };
    return { frames, at };
  }
  // Wright (4.1): equal, zero-phase cosines at each harmonic of the rate. This is their sum in closed form.
  const harmonics = Math.min(Math.floor((bandwidthHz * period) / sampleRate + 1e-9), Math.floor((period - 1) / 2));
  if (harmonics < 10) throw new Error(`The bandwidth must be at least ten times the rate, which is ${rateHz} Hz.`);
  const at = (frame: number): number => {
    const halfPhase = (Math.PI * ((frame % period) - Math.floor(period / 2))) / period;
    return halfPhase === 0
      ? 1
      : (Math.sin((2 * harmonics + 1) * halfPhase) / Math.sin(halfPhase) - 1) / (2 * harmonics);
  };
  return { frames, at };
}

function playFile(path: string, sampleRate: number): Playable {
  const file = new AudioFile(path);
  const { frames, sampleRate: own } = file.layout;
  if (own !== sampleRate) {
    file.close();
    throw new Error(
      `The stimulus is at ${own} Hz and the device at ${sampleRate} Hz. Tutti never resamples: save it at ${sampleRate} Hz.`,
    );
  }
  return {
    frames,
    fill(first, out) {
      file.read(0, first, out, UNSCALED);
      out.fill(0, 0, Math.max(0, -first)).fill(0, Math.max(0, frames - first));
    },
    close: () => file.close(),
  };
}

/** Of a file, the first channel is played. */
export function renderStimulus(stimulus: Stimulus, sampleRate: number): Playable {
  if ("file" in stimulus) return playFile(stimulus.file, sampleRate);
  const { frames, at } = shapeOf(stimulus, sampleRate);
  const [lead, level] = [Math.round(LEAD_S * sampleRate), 10 ** (stimulus.levelDb / 20)];
  return {
    frames: frames + 2 * lead,
    fill(first, out) {
      for (let i = 0, frame = first - lead; i < out.length; i++, frame++)
        out[i] = frame >= 0 && frame < frames ? level * at(frame) : 0;
    },
    close: () => undefined,
  };
}
