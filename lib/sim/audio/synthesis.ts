/** Turns a timbre, or a motor's run, into samples. */
import type { Burst, Mode, Timbre } from "./timbres";

/** A mode or a burst is followed until it has fallen by this many times 1/e, which is 70 dB. */
const DECAYS = 8;
const LONGEST_MS = 8000;
/** The peak of a struck sound lies within this time of its start. */
const PEAK_WITHIN_MS = 80;
const SHARP_MS = 25;
/** As a share of the sample rate. A converter's filter takes out what is higher. */
const HIGHEST = 0.45;

export interface Waveform {
  samples: Float32Array;
  peak: number;
  /** The sample at which it first reaches a tenth of its peak. */
  onset: number;
}

function addMode(out: Float32Array, { hz, level, decayMs, phase, sharp = 0 }: Mode, sampleRate: number): void {
  if (hz * (1 + sharp) > HIGHEST * sampleRate) return;
  const perMs = sampleRate / 1000;
  const keep = Math.exp(-1 / (decayMs * perMs));
  const end = Math.min(out.length, Math.ceil(DECAYS * decayMs * perMs));
  let angle = phase;
  for (let i = 0; i < end;) {
    const excess = sharp * Math.exp(-i / perMs / SHARP_MS);
    const turn = (2 * Math.PI * hz * (1 + excess)) / sampleRate;
    const count = Math.min(end - i, excess > 1e-3 ? Math.ceil(perMs) : Infinity);
    // While the pitch is steady, each sample follows from the two before it.
    const first = 2 * keep * Math.cos(turn);
    let now = level * keep ** i * Math.sin(angle);
    let next = level * keep ** (i + 1) * Math.sin(angle + turn);
    for (const stop = i + count; i < stop; i++) {
      out[i] = (out[i] ?? 0) + now;
      const after = first * next - keep * keep * now;
      now = next;
      next = after;
    }
    angle += count * turn;
  }
}

/** Noise with an SD of about 1, between two corners that fall off at 6 dB an octave. */
function bandNoise(
  { lowHz, highHz }: Pick<Burst, "lowHz" | "highHz">,
  count: number,
  sampleRate: number,
  seed: number,
): Float32Array {
  const share = (hz: number): number => 1 - Math.exp((-2 * Math.PI * Math.min(hz, HIGHEST * sampleRate)) / sampleRate);
  const top = share(highHz);
  const bottom = share(Math.min(lowHz, sampleRate / 5));
  const gain = Math.sqrt((3 * (2 - top)) / top) / (1 - bottom / 2);
  const noise = new Float32Array(count);
  // Marsaglia's xorshift, written out because a call for each sample would take longer than all the rest.
  for (let i = 0, bits = seed | 1, under = 0, drift = 0; i < count; i++) {
    bits ^= bits << 13;
    bits ^= bits >>> 17;
    bits ^= bits << 5;
    under += top * (bits / 2 ** 31 - under);
    drift += bottom * (under - drift);
    noise[i] = gain * (under - drift);
  }
  return noise;
}

function addBurst(out: Float32Array, burst: Burst, sampleRate: number, seed: number): void {
  const decay = (burst.decayMs * sampleRate) / 1000;
  const noise = bandNoise(burst, Math.min(out.length, Math.ceil(DECAYS * decay)), sampleRate, seed);
  const keep = Math.exp(-1 / decay);
  for (let i = 0, level = burst.level; i < noise.length; i++, level *= keep)
    out[i] = (out[i] ?? 0) + level * (noise[i] ?? 0);
}

function measured(samples: Float32Array, peakWithin: number): Waveform {
  let peak = 0;
  for (let i = Math.min(peakWithin, samples.length) - 1; i >= 0; i--) peak = Math.max(peak, Math.abs(samples[i] ?? 0));
  const onset = samples.findIndex((sample) => Math.abs(sample) >= peak / 10);
  return { samples, peak, onset: Math.max(0, onset) };
}

/** One strike, which rings freely for `ringMs` and is then damped. */
export function strikeWaveform(timbre: Timbre, ringMs: number, sampleRate: number, seed: number): Waveform {
  const { modes, bursts, attackMs, dampedMs } = timbre;
  const perMs = sampleRate / 1000;
  const freeMs = DECAYS * Math.max(...[...modes, ...bursts].map(({ decayMs }) => decayMs));
  const dampAtMs = Math.min(attackMs + Math.max(0, ringMs), LONGEST_MS);
  const samples = new Float32Array(Math.ceil(Math.min(freeMs, dampAtMs + DECAYS * dampedMs) * perMs));
  for (const mode of modes) addMode(samples, mode, sampleRate);
  bursts.forEach((burst, index) => addBurst(samples, burst, sampleRate, seed + 2 * index));

  const attack = attackMs * perMs;
  for (let i = 0; i < attack; i++) samples[i] = (samples[i] ?? 0) * Math.sin((Math.PI / 2) * (i / attack)) ** 2;
  const keep = Math.exp(-1 / (dampedMs * perMs));
  for (let i = Math.ceil(dampAtMs * perMs), level = 1; i < samples.length; i++, level *= keep)
    samples[i] = (samples[i] ?? 0) * level;
  return measured(samples, Math.ceil(PEAK_WITHIN_MS * perMs));
}

/** A stepper sings at its step rate, which climbs to a top speed and comes down again. */
const MOTOR = { startHz: 220, topHz: 1400, hzPerMs: 9, fadeMs: 4, rattle: 0.25 };

/** A carriage's motor, running for `moveMs`. */
export function whineWaveform(moveMs: number, sampleRate: number, seed: number): Waveform {
  const perMs = sampleRate / 1000;
  const samples = new Float32Array(Math.round(Math.min(moveMs, LONGEST_MS) * perMs));
  const rattle = bandNoise({ lowHz: 200, highHz: 3000 }, samples.length, sampleRate, seed);
  let phase = seed % (2 * Math.PI);
  for (let i = 0; i < samples.length; i++) {
    const fromEndMs = Math.min(i, samples.length - 1 - i) / perMs;
    const hz = Math.min(MOTOR.topHz, MOTOR.startHz + MOTOR.hzPerMs * fromEndMs);
    phase += (2 * Math.PI * hz) / sampleRate;
    const sin = Math.sin(phase);
    const third = 3 * hz < HIGHEST * sampleRate ? sin * (3 - 4 * sin * sin) : 0;
    const tone = sin + 0.4 * (1 - 2 * sin * sin) + 0.35 * third;
    samples[i] = (tone + MOTOR.rattle * (rattle[i] ?? 0)) * Math.min(1, fromEndMs / MOTOR.fadeMs);
  }
  return measured(samples, samples.length);
}
