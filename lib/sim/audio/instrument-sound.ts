/** The sound of one instrument, close to, with no room. */
import { seededNormal } from "../../base/random";
import type { AnalogueSignal } from "./analogue-signal";
import { strikeWaveform, whineWaveform } from "./synthesis";
import { bar, drum, pluck } from "./timbres";

const TIMBRES = { pluck, drum, bar };

/** The peak of a pluck at full velocity, which leaves room for a chord. */
export const FULL_LEVEL = 0.3;
const LEVEL_SD_DB = 1;
/** No attack takes longer to reach a tenth of its peak. */
const LONGEST_LEAD_MS = 20;

export interface PlayedNote {
  kind: keyof typeof TIMBRES;
  note: number;
  velocity: number;
  /** When it first reaches a tenth of its peak. */
  atMs: number;
  /** When it is damped. Left out, it rings until it has died away. */
  endMs?: number;
  /** A motor runs for this long, up to `atMs`. */
  moveMs?: number;
  /** The motor runs, but the note does not sound. */
  isMissed?: boolean;
}

export interface Voicing {
  sampleRate: number;
  seed: number;
  /** The motor's peak against that of a pluck at full velocity. */
  motorDb: number;
}

export const gainOf = (decibels: number): number => 10 ** (decibels / 20);

/** Samples that are made only once the signal has come to them, so that memory holds only what is ringing. */
interface Cue {
  fromMs: number;
  make: () => Clip;
}

interface Clip {
  first: number;
  gain: number;
  samples: Float32Array;
}

/** Seeds that lie close together begin with like numbers, unless they are scrambled. */
function scrambled(seed: number, index: number): number {
  const mixed = Math.imul(Math.imul(seed + 1, 0x9e3779b1) ^ index, 0x85ebca6b);
  return Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35) >>> 0;
}

function cuesOf(played: PlayedNote, index: number, { sampleRate, seed, motorDb }: Voicing): Cue[] {
  const { kind, note, velocity, atMs, endMs = Infinity, moveMs = 0, isMissed } = played;
  const frame = Math.round((atMs * sampleRate) / 1000);
  const strike = (): Clip => {
    const [normal, force] = [seededNormal(scrambled(seed, 3 * index)), velocity / 127];
    const timbre = TIMBRES[kind](note, force, normal);
    const { samples, peak, onset } = strikeWaveform(timbre, endMs - atMs, sampleRate, scrambled(seed, 3 * index + 1));
    const level = FULL_LEVEL * timbre.level * force ** 1.5 * gainOf(LEVEL_SD_DB * normal());
    return { first: frame - onset, gain: peak && level / peak, samples };
  };
  const whine = (): Clip => {
    const { samples, peak } = whineWaveform(moveMs, sampleRate, scrambled(seed, 3 * index + 2));
    return { first: frame - samples.length, gain: peak && (FULL_LEVEL * gainOf(motorDb)) / peak, samples };
  };
  return [
    ...(moveMs > 0 ? [{ fromMs: atMs - moveMs - 1, make: whine }] : []),
    ...(isMissed ? [] : [{ fromMs: atMs - LONGEST_LEAD_MS, make: strike }]),
  ];
}

/** `notes` may be in any order. The same notes and seed give the same sound, however it is cut into stretches. */
export function instrumentSignal(notes: PlayedNote[], voicing: Voicing): AnalogueSignal {
  const cues = notes.flatMap((note, index) => cuesOf(note, index, voicing)).sort((a, b) => a.fromMs - b.fromMs);
  let next = 0;
  let ringing: Clip[] = [];
  return (first, out) => {
    const untilMs = ((first + out.length) * 1000) / voicing.sampleRate;
    for (let cue; (cue = cues[next]) && cue.fromMs < untilMs; next++) ringing.push(cue.make());
    ringing = ringing.filter((clip) => clip.first + clip.samples.length > first);
    for (const { first: start, gain, samples } of ringing) {
      const shift = first - start;
      const end = Math.min(out.length, samples.length - shift);
      for (let i = Math.max(0, -shift); i < end; i++) out[i] = (out[i] ?? 0) + gain * (samples[i + shift] ?? 0);
    }
  };
}
