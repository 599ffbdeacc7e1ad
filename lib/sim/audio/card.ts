import { STRETCH_FRAMES } from "../../audio/recordings/reader";
import { WavWriter } from "../../audio/wav/writer";
import type { Progress } from "../../base/jobs/progress";
import { clamp } from "../../base/numbers";
import { seededNormal } from "../../base/random";
import { coupled, type AnalogueSignal } from "./analogue-signal";

const COUPLING_HZ = 5;

export interface Card {
  sampleRate: number;
  noiseDb: number;
  seed: number;
}

/** A simulated sound card: AC-coupled, noisy, and clipping at full scale. Its file is marked as simulated. */
export function recordSignals(
  path: string,
  signals: AnalogueSignal[],
  frames: number,
  { sampleRate, noiseDb, seed }: Card,
  progress: Progress,
): void {
  const inputs = signals.map((signal) => coupled(signal, COUPLING_HZ, sampleRate));
  const [normal, noise] = [seededNormal(seed + 7919), 10 ** (noiseDb / 20)];
  const writer = new WavWriter(path, { sampleRate, channels: signals.length, simulated: true });
  try {
    for (let first = 0; first < frames; first += STRETCH_FRAMES) {
      const one = new Float32Array(Math.min(STRETCH_FRAMES, frames - first));
      const all = new Float32Array(one.length * inputs.length);
      inputs.forEach((input, channel) => {
        input(first, one.fill(0));
        for (let i = 0; i < one.length; i++)
          all[i * inputs.length + channel] = clamp((one[i] ?? 0) + noise * normal(), -1, 1);
      });
      writer.write(all);
      progress(first / frames);
    }
  } finally {
    writer.close();
  }
}
