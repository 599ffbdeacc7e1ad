/** Instruments in a room, each with a microphone that also hears the others, the walls and the mains. */
import { FULL_LEVEL, gainOf, instrumentSignal, type PlayedNote, type Voicing } from "./instrument-sound";
import type { AnalogueSignal } from "./analogue-signal";

const SOUND_METRES_PER_MS = 0.343;

export interface Room extends Voicing {
  /** Another instrument against the microphone's own, and how much further away it is. */
  bleedDb: number;
  apartMetres: number;
  /** The energy of the reverberation against that of the direct sound, and the time in which it falls by 60 dB. */
  reverbDb: number;
  reverbMs: number;
  /** The hum's peak against that of a pluck at full velocity. */
  humDb: number;
  mainsHz: number;
}

/** A sound's paths from wall to wall. No two have a common measure, so that their echoes do not pile up. */
const PATHS_MS = [7.3, 11.9, 17.1, 23.3, 29.9, 37.1, 43.7, 53.3];
const HUM_HARMONICS = [0.55, 0.2, 0.25, 0, 0.1];

interface Path {
  /** What is on its way, in a ring that is read and written at `at`. */
  delay: Float64Array;
  at: number;
  keep: number;
  sign: number;
}

function addEchoes(total: Float64Array, { delay, at, keep }: Path, count: number): void {
  for (let i = 0; i < count; i++) total[i] = (total[i] ?? 0) + keep * (delay[at + i] ?? 0);
}

function sendRound(input: Float64Array, path: Path, count: number): void {
  const { delay, at, keep, sign } = path;
  for (let i = 0; i < count; i++) delay[at + i] = sign * ((input[i] ?? 0) + keep * (delay[at + i] ?? 0));
  path.at = (at + count) % delay.length;
}

/** A feedback delay network, in which every path feeds every other through a reflection that keeps the energy. */
function reverberant(
  signal: AnalogueSignal,
  { reverbDb, reverbMs, sampleRate }: Room,
  microphone: number,
): AnalogueSignal {
  if (reverbMs <= 0) return signal;
  const paths = PATHS_MS.map((ms, index): Path => {
    const pathMs = ms * (1 + 0.07 * microphone);
    const delay = new Float64Array(Math.round((pathMs * sampleRate) / 1000));
    return { delay, at: 0, keep: 10 ** ((-3 * pathMs) / reverbMs), sign: index % 3 === 0 ? -1 : 1 };
  });
  // Each trip keeps this share of the energy, so the echoes of an impulse sum to a geometric series.
  const kept = paths.reduce((total, { keep }) => total + keep * keep, 0) / paths.length;
  const wet = gainOf(reverbDb) * Math.sqrt((1 - kept) / Math.max(kept, 1e-9) / paths.length);
  const total = new Float64Array(Math.max(...paths.map(({ delay }) => delay.length)));
  return (first, out) => {
    const dry = new Float32Array(out.length);
    signal(first, dry);
    // Nothing comes round again before the end of a path, so each can be taken that far by itself.
    for (let done = 0, count; done < out.length; done += count) {
      count = Math.min(out.length - done, ...paths.map(({ delay, at }) => delay.length - at));
      total.fill(0, 0, count);
      for (const path of paths) addEchoes(total, path, count);
      for (let i = 0; i < count; i++) {
        const sample = dry[done + i] ?? 0;
        out[done + i] = (out[done + i] ?? 0) + sample + wet * (total[i] ?? 0);
        // The tiny constant keeps a dying tail from the slow arithmetic of subnormal numbers.
        total[i] = sample - (2 * (total[i] ?? 0)) / paths.length + 1e-20;
      }
      for (const path of paths) sendRound(total, path, count);
    }
  };
}

function humSignal({ humDb, mainsHz, sampleRate }: Room, microphone: number): AnalogueSignal {
  const level = FULL_LEVEL * gainOf(humDb);
  const cycle = new Float32Array(1024).map((_, i) =>
    HUM_HARMONICS.reduce(
      (total, size, k) => total + level * size * Math.sin((k + 1) * ((2 * Math.PI * i) / 1024 + microphone) + k * k),
      0,
    ),
  );
  const step = (cycle.length * mainsHz) / sampleRate;
  return (first, out) => {
    for (let i = 0; i < out.length; i++)
      out[i] = (out[i] ?? 0) + (cycle[Math.floor((first + i) * step) % cycle.length] ?? 0);
  };
}

/** Makes each stretch of a signal once for all the microphones, and gives it after the `past` samples before it. */
function sharedSignal(signal: AnalogueSignal, past: number): (first: number, count: number) => Float32Array {
  let samples = new Float32Array(past);
  let [from, to] = [0, 0];
  return (first, count) => {
    if (first === from && first + count === to) return samples;
    if (first !== to)
      throw new Error("Each microphone in a room must be asked for a stretch before any is for the next.");
    const before = samples.subarray(samples.length - past);
    samples = new Float32Array(past + count);
    samples.set(before);
    signal(first, samples.subarray(past));
    [from, to] = [first, first + count];
    return samples;
  };
}

/** A signal for the microphone at each of `instruments`. They are read in step, as a sound card reads them. */
export function roomSignals(instruments: PlayedNote[][], room: Room): AnalogueSignal[] {
  const travel = Math.round(((room.apartMetres / SOUND_METRES_PER_MS) * room.sampleRate) / 1000);
  const sources = instruments.map((notes, index) =>
    sharedSignal(instrumentSignal(notes, { ...room, seed: room.seed * instruments.length + index }), travel),
  );
  return instruments.map((_, microphone) => {
    const direct: AnalogueSignal = (first, out) =>
      sources.forEach((source, index) => {
        const samples = source(first, out.length).subarray(index === microphone ? travel : 0);
        const gain = index === microphone ? 1 : gainOf(room.bleedDb);
        for (let i = 0; i < out.length; i++) out[i] = (out[i] ?? 0) + gain * (samples[i] ?? 0);
      });
    return inRoom(direct, room, microphone);
  });
}

/** What one microphone makes of `direct`, with the walls and the mains. */
export function inRoom(direct: AnalogueSignal, room: Room, microphone = 0): AnalogueSignal {
  const [heard, hum] = [reverberant(direct, room, microphone), humSignal(room, microphone)];
  return (first, out) => {
    heard(first, out);
    hum(first, out);
  };
}
