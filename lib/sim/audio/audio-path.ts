import { lowPass, REACH } from "../../audio/between-samples";
import type { ParametersOf } from "./rigs";
import type { Playable } from "../../audio/signals/render";
import { coupled, type AnalogueSignal } from "./analogue-signal";

const GAIN = 0.7;

/** Wright's stereo-recorder paradigm: the stimulus on one channel, and on the other what a computer makes of it. */
export function audioPath(
  { bufferSamples, converterSamples, highPassHz, sampleRate }: ParametersOf<"audio-path">,
  stimulus?: Playable,
): AnalogueSignal[] {
  const delay = 2 * bufferSamples + converterSamples;
  // The converters' filters are linear-phase, and need not delay by a whole number of samples.
  const taps = new Float64Array(2 * REACH + 1).map((_, i) => GAIN * lowPass(REACH - i - (delay % 1)));
  const through: AnalogueSignal = (first, out) => {
    const x = new Float32Array(out.length + 2 * REACH);
    stimulus?.fill(first - Math.floor(delay) - REACH, x);
    for (let i = 0; i < out.length; i++) {
      let total = 0;
      for (let tap = 0; tap < taps.length; tap++) total += (taps[tap] ?? 0) * (x[i + tap] ?? 0);
      out[i] = total;
    }
  };
  return [(first, out) => stimulus?.fill(first, out), coupled(through, highPassHz, sampleRate)];
}
