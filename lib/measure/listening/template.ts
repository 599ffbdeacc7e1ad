/** The start of a sound as the mean of its strikes, and how well that fits another strike at each time. */
import { extent } from "../../base/numbers";
import { convolve, dot, energiesOf, powerOf, sampleAt, whitener } from "./filters";
import { cut, type Excerpt, indexAt, timeAt } from "./octaves";
import { likeliest, type Onset, stepAt, STEPS, timeOfStep } from "./onset";

/** What a template holds before its onset, and how much of that is compared. Silence there fixes which cycle is the first. */
const [LEAD_MS, SILENT_MS] = [16, 6];
/** A high sound shows its shape sooner, and costs more. */
const [LENGTH_MS, MOST_SAMPLES] = [30, 320];
const MOST_MODELS = 10;
/** A pitched note's waveform is like that of notes this many semitones away, played at its speed. */
const KINDRED = 7;
const ORDER = 44;
/** The log odds that a correlation of r gives are this times -ln(1 - r²): about half the free values in a template. */
const EVIDENCE = 9;
const BEST_CORRELATION = 0.97;
/** Times whose own log odds are this far below the best are not tried. */
const HOPELESS = 7;
const FINE_HZ = 8000;

function modelsFor(onset: Onset, others: Onset[]): { model: Onset; weight: number }[] {
  const models: { model: Onset; weight: number }[] = [];
  for (const model of others) {
    const apart = Math.abs(model.note - onset.note);
    if (apart > (onset.pitchHz && model.pitchHz ? KINDRED : 0) || model.clarity === 0) continue;
    const kinship = apart === 0 ? 1 : 1 / (3 + apart);
    models.push({ model, weight: kinship * model.clarity * (0.2 + (model.likeness ?? 0.8)) ** 2 });
  }
  return models.sort((a, b) => b.weight - a.weight).slice(0, MOST_MODELS);
}

/** The onset is at 0 ms. Gives nothing if no other strike is of its kind. */
export function templateFor(onset: Onset, others: Onset[], lengthMs: number): Excerpt | undefined {
  const models = modelsFor(onset, others);
  if (models.length === 0) return undefined;
  const { sampleRate } = onset.sound;
  const lead = Math.round((LEAD_MS * sampleRate) / 1000);
  const samples = new Float32Array(lead + Math.round((lengthMs * sampleRate) / 1000));
  const one = new Float32Array(samples.length);
  for (const { model, weight } of models) {
    const { sound } = model;
    const step = ((onset.pitchHz ?? 1) / (model.pitchHz ?? 1)) * (sound.sampleRate / sampleRate);
    const zero = ((model.ms - sound.startMs) * sound.sampleRate) / 1000;
    for (let i = 0; i < one.length; i++) one[i] = sampleAt(sound.samples, zero + (i - lead) * step);
    const gain = weight / Math.sqrt(powerOf(one, lead) + 1e-20);
    for (let i = 0; i < one.length; i++) samples[i] = (samples[i] ?? 0) + gain * (one[i] ?? 0);
  }
  return { samples, sampleRate, startMs: (-lead * 1000) / sampleRate };
}

/** For each sample from `first` on, the correlation of the sound with a template whose onset lies there. */
function correlations(onset: Onset, template: Excerpt, first: number, count: number): Float32Array {
  const { sound, odds, roughMs } = onset;
  // Whitening takes out what rings, be it this note or another, and so sharpens the fit.
  const around = cut(sound, roughMs - 55, roughMs + 45).samples;
  const taps = whitener(around, ORDER, 0.04 * powerOf(around));
  const heard = convolve(sound.samples, taps);
  const lead = Math.min(Math.round((SILENT_MS * sound.sampleRate) / 1000), MOST_SAMPLES / 4);
  const own = template.samples.subarray(indexAt(template, -1));
  const padded = new Float32Array(ORDER + lead + template.samples.length - indexAt(template, 0));
  padded.set(own, padded.length - own.length);
  const shape = convolve(padded, taps).subarray(ORDER);

  const [sums, energy, [, most]] = [energiesOf(heard), dot(shape, 0, shape, 0, shape.length), extent(odds)];
  const values = new Float32Array(count);
  for (let i = 0; i < count; i++) {
    if ((odds[stepAt(onset, timeAt(sound, first + i))] ?? -Infinity) < most - HOPELESS) continue;
    const from = first + i - lead;
    const theirs = (sums[from + shape.length] ?? Infinity) - (sums[from] ?? 0);
    values[i] = dot(shape, 0, heard, from, shape.length) / Math.sqrt(energy * theirs + 1e-30);
  }
  return values;
}

/** Moves an onset to where its own odds and its likeness to other strikes together put it. */
export function layOn(onset: Onset, others: Onset[]): void {
  const { sound } = onset;
  const lengthMs = Math.min(LENGTH_MS, (MOST_SAMPLES * 1000) / sound.sampleRate);
  const rest = others.filter((other) => other !== onset);
  const template = templateFor(onset, rest, lengthMs);
  if (!template) return;
  const first = indexAt(sound, timeOfStep(onset, 0));
  const values = correlations(onset, template, first, indexAt(sound, timeOfStep(onset, STEPS)) - first);

  const best = new Float32Array(STEPS);
  const bestMs = new Float64Array(STEPS);
  const fine = Math.ceil(FINE_HZ / sound.sampleRate);
  for (let i = 0; i < values.length * fine; i++) {
    const value = sampleAt(values, i / fine);
    const ms = timeAt(sound, first + i / fine);
    const step = stepAt(onset, ms);
    if (value <= (best[step] ?? Infinity)) continue;
    best[step] = value;
    bestMs[step] = ms;
  }
  const { ms, certainty } = likeliest(
    onset,
    onset.odds.map((own, step) => own - EVIDENCE * Math.log(1 - Math.min(BEST_CORRELATION, best[step] ?? 0) ** 2)),
  );
  const likeness = best[stepAt(onset, ms)] ?? 0;
  Object.assign(onset, { ms: likeness > 0 ? bestMs[stepAt(onset, ms)] : ms, certainty, likeness });
}
