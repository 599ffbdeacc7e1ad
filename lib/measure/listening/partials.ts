/** How much new sound begins at each moment at the partials of one pitch. */
import { upTo } from "../../base/numbers";
import { indexAt, type Octaves } from "./octaves";

const MOST_PARTIALS = 10;
const HIGHEST_PARTIAL_HZ = 5000;
/** Four periods part a note's harmonics. More than 32 cycles would lose a partial that is a quarter tone out of tune. */
const [PERIODS, LEAST_WINDOW_MS, MOST_CYCLES] = [4, 32, 32];
const EDGE = [1 / 9, 2 / 9, 3 / 9, 2 / 9, 1 / 9];

export function partialsOf(pitchHz: number, topHz: number): number[] {
  const count = Math.min(MOST_PARTIALS, Math.max(2, Math.floor(HIGHEST_PARTIAL_HZ / pitchHz)));
  return upTo(count)
    .map((index) => (index + 1) * pitchHz)
    .filter((hz) => hz <= topHz);
}

export const windowMs = (hz: number, pitchHz: number): number =>
  Math.min(Math.max((PERIODS * 1000) / pitchHz, LEAST_WINDOW_MS), (MOST_CYCLES * 1000) / hz);

let sums = new Float64Array(0);

/** Shifts `hz` to zero, and gives at each frame the running sum and the sum of that sum: real, imaginary, real, imaginary. */
function demodulate(octaves: Octaves, hz: number, firstFrame: number, frames: number): Float64Array {
  const { samples, sampleRate } = octaves.holding(hz);
  const size = Math.round((octaves.frameMs * sampleRate) / 1000);
  if (sums.length < 4 * frames) sums = new Float64Array(4 * frames);
  const turnRe = Math.cos((2 * Math.PI * hz) / sampleRate);
  const turnIm = Math.sin((2 * Math.PI * hz) / sampleRate);
  const out = sums;
  let re = 1 / size,
    im = 0,
    onceRe = 0,
    onceIm = 0,
    twiceRe = 0,
    twiceIm = 0;
  for (let frame = 0; frame < frames; frame++) {
    out[4 * frame] = onceRe;
    out[4 * frame + 1] = onceIm;
    out[4 * frame + 2] = twiceRe / size;
    out[4 * frame + 3] = twiceIm / size;
    const first = (firstFrame + frame) * size;
    const isInside = first >= 0 && first + size <= samples.length;
    for (let i = first; i < first + size; i++) {
      const sample = isInside ? (samples[i] ?? 0) : 0;
      onceRe += sample * re;
      onceIm += sample * im;
      twiceRe += onceRe;
      twiceIm += onceIm;
      const turned = re * turnRe - im * turnIm;
      im = re * turnIm + im * turnRe;
      re = turned;
    }
  }
  return out;
}

/**
 * For each frame, the amplitude that begins there at `hz`. It compares windows that slope away on each side of the frame,
 * so that it comes to a point at an onset. A change of phase counts too, because a string that is plucked again while
 * it rings may get no louder.
 */
export function partialRise(octaves: Octaves, hz: number, pitchHz: number, first: number, count: number): Float32Array {
  const half = Math.max(2, Math.round(windowMs(hz, pitchHz) / octaves.frameMs / 2));
  const span = 2 * half;
  const dip = Math.max(1, Math.round(span / PERIODS));
  const lead = 2 * span + 2;
  const s = demodulate(octaves, hz, first - lead, lead + count + span + 3);
  const changes = new Float32Array(span + count);
  const rises = new Float32Array(count);
  const scale = 4 / span ** 2;
  for (let i = 0; i < changes.length; i++) {
    let afterRe = 0,
      afterIm = 0,
      beforeRe = 0,
      beforeIm = 0;
    // A softened edge lets in less of loud notes at other pitches.
    for (let tap = 0, at = 4 * (i + span); tap < EDGE.length; tap++, at += 4) {
      const weight = EDGE[tap] ?? 0;
      const hereRe = (s[at + 2] ?? 0) + span * (s[at] ?? 0);
      const hereIm = (s[at + 3] ?? 0) + span * (s[at + 1] ?? 0);
      afterRe += weight * ((s[at + 4 * span + 2] ?? 0) - hereRe);
      afterIm += weight * ((s[at + 4 * span + 3] ?? 0) - hereIm);
      beforeRe += weight * ((s[at - 4 * span + 2] ?? 0) + hereRe - 2 * (s[at + 2] ?? 0));
      beforeIm += weight * ((s[at - 4 * span + 3] ?? 0) + hereIm - 2 * (s[at + 3] ?? 0));
    }
    const change = scale * Math.sqrt((afterRe - beforeRe) ** 2 + (afterIm - beforeIm) ** 2);
    changes[i] = change;
    if (i < span) continue;
    const at = 4 * (i + span + 2) + 2;
    // A string that was damped just before shows only a short dip.
    const dipRe = (s[at - 2] ?? 0) - (s[at - 2 - 4 * dip] ?? 0);
    const dipIm = (s[at - 1] ?? 0) - (s[at - 1 - 4 * dip] ?? 0);
    const before = Math.min(
      scale * Math.sqrt(beforeRe ** 2 + beforeIm ** 2),
      (2 / dip) * Math.sqrt(dipRe ** 2 + dipIm ** 2),
    );
    const growth = scale * Math.sqrt(afterRe ** 2 + afterIm ** 2) - before;
    // What begins must last: a click or a note's end changes the phase too.
    const lastingRe = (s[at + 4 * span] ?? 0) - 2 * (s[at + 4 * half] ?? 0) + (s[at] ?? 0);
    const lastingIm = (s[at + 4 * span + 1] ?? 0) - 2 * (s[at + 4 * half + 1] ?? 0) + (s[at + 1] ?? 0);
    const lasting = 2 * scale * Math.sqrt(lastingRe ** 2 + lastingIm ** 2);
    rises[i - span] = Math.max(0, Math.min(1.3 * lasting, Math.max(growth, change - (changes[i - span] ?? 0))));
  }
  return rises;
}

export function amplitudeOf(octaves: Octaves, hz: number, fromMs: number, lengthMs: number): number {
  const excerpt = octaves.holding(hz);
  const [first, last] = [indexAt(excerpt, fromMs), indexAt(excerpt, fromMs + lengthMs)];
  const twiceCos = 2 * Math.cos((2 * Math.PI * hz) / excerpt.sampleRate);
  let now = 0,
    before = 0;
  // Goertzel's recursion, under a smooth window.
  for (let i = first; i < last; i++) {
    const share = (i - first + 0.5) / (last - first);
    const next = (excerpt.samples[i] ?? 0) * (share * (1 - share)) ** 2 + twiceCos * now - before;
    before = now;
    now = next;
  }
  return (60 * Math.sqrt(Math.max(0, now * now + before * before - twiceCos * now * before))) / (last - first);
}

/** How far the sound after `atMs` stands out at a pitch's partials against beside them. Noise gives about 1.4. */
export function pitchContrast(octaves: Octaves, partialsHz: number[], weights: number[], atMs: number): number {
  const [pitchHz = 1] = partialsHz;
  let [on, beside] = [0, 1e-12];
  partialsHz.forEach((hz, index) => {
    const weight = weights[index] ?? 0;
    if (weight < 0.03) return;
    const lengthMs = 1.3 * windowMs(hz, pitchHz);
    const stepHz = Math.min(pitchHz / 2, 3000 / lengthMs);
    const at = (offsetHz: number): number => Math.sqrt(amplitudeOf(octaves, hz + offsetHz, atMs, lengthMs));
    on += weight * at(0);
    beside += weight * Math.min(at(-stepHz), at(stepHz));
  });
  return (on / beside) ** 2;
}
