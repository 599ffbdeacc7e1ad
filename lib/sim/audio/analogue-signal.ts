/** What is on a cable, before a sound card hears it. */
import { lowPass, REACH } from "../../audio/between-samples";
import type { Edge } from "../../midi/uart";

/** Adds the voltage from frame `first` on to `out`. It is asked for each stretch once, in order. */
export type AnalogueSignal = (first: number, out: Float32Array) => void;

export interface Sound {
  atMs: number;
  lengthMs: number;
  /** The voltage `ms` after it begins. */
  shape: (ms: number) => number;
}

/** `sounds` are in the order in which they begin. */
export function signalOfSounds(sounds: Sound[], sampleRate: number): AnalogueSignal {
  const perMs = sampleRate / 1000;
  let next = 0;
  let sounding: Sound[] = [];
  return (first, out) => {
    for (let sound; (sound = sounds[next]) && sound.atMs * perMs < first + out.length; next++) sounding.push(sound);
    sounding = sounding.filter(({ atMs, lengthMs }) => (atMs + lengthMs) * perMs > first);
    for (const { atMs, lengthMs, shape } of sounding) {
      const end = Math.min(out.length, (atMs + lengthMs) * perMs - first);
      for (let i = Math.max(0, Math.ceil(atMs * perMs) - first); i < end; i++)
        out[i] = (out[i] ?? 0) + shape((first + i) / perMs - atMs);
    }
  };
}

/** A signal for each channel's sounds, which may be in any order. */
export function signalsOf(channels: Sound[][], sampleRate: number): AnalogueSignal[] {
  const byStart = (a: Sound, b: Sound): number => a.atMs - b.atMs;
  return channels.map((sounds) => signalOfSounds(sounds.toSorted(byStart), sampleRate));
}

const FINE = 64;
let stepTable: Float64Array | undefined;

/** A unit step as it leaves a converter's anti-aliasing filter, `t` samples after the step. */
function filteredStep(t: number): number {
  if (Math.abs(t) >= REACH) return t < 0 ? 0 : 1;
  let area = 0;
  stepTable ??= new Float64Array(2 * REACH * FINE + 1).map(
    (_, i) => (area += lowPass((i - 0.5) / FINE - REACH) / FINE),
  );
  const place = (t + REACH) * FINE;
  const [below = 0, above = 1] = [stepTable[Math.floor(place)], stepTable[Math.ceil(place)]];
  return below + (above - below) * (place % 1);
}

/** A logic signal that is high from `fromMs` to `toMs`, band-limited. */
export function pulse(fromMs: number, toMs: number, height: number, sampleRate: number): Sound {
  const perMs = sampleRate / 1000;
  const leadMs = REACH / perMs;
  return {
    atMs: fromMs - leadMs,
    lengthMs: toMs - fromMs + 2 * leadMs,
    shape: (ms) => height * (filteredStep((ms - leadMs) * perMs) - filteredStep((ms - leadMs - toMs + fromMs) * perMs)),
  };
}

/** A board's 5 V, through the divider that protects the sound card. */
export const PIN_LEVEL = 0.45;

/** The times that a pin spends away from its resting level. */
export function pinSounds(edges: Edge[], restsHigh: boolean, sampleRate: number): Sound[] {
  return edges.flatMap(({ atMs, high }, i) =>
    high === restsHigh ? [] : [pulse(atMs, edges[i + 1]?.atMs ?? atMs, high ? PIN_LEVEL : -PIN_LEVEL, sampleRate)],
  );
}

/** A tone that starts at full volume and dies away. */
export function struck(atMs: number, level: number, frequencyHz: number, decayMs: number): Sound {
  return {
    atMs,
    lengthMs: 12 * decayMs,
    shape: (ms) => level * Math.cos((2 * Math.PI * frequencyHz * ms) / 1000) * Math.exp(-ms / decayMs),
  };
}

/** A capacitor in series: a first-order high-pass filter. */
export function coupled(signal: AnalogueSignal, cornerHz: number, sampleRate: number): AnalogueSignal {
  if (cornerHz === 0) return signal;
  const k = Math.tan((Math.PI * cornerHz) / sampleRate);
  let [lastIn, lastOut] = [0, 0];
  return (first, out) => {
    const through = new Float32Array(out.length);
    signal(first, through);
    for (let i = 0; i < out.length; i++) {
      const sample = through[i] ?? 0;
      lastOut = (sample - lastIn + (1 - k) * lastOut) / (1 + k);
      lastIn = sample;
      out[i] = (out[i] ?? 0) + lastOut;
    }
  };
}
