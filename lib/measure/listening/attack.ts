/** How like the start of a note each moment near its rough time is, by that one strike alone. */
import { extent } from "../../base/numbers";
import { biquad, convolve, energiesOf, inverseResponse, peakOf, sampleAt, whitener } from "./filters";
import { cut, type Excerpt, indexAt } from "./octaves";
import { type Attack, EARLIEST_MS, GRID_MS, likeliest, oddsOf, type Onset, RISE_STEPS, STEPS } from "./onset";
import { curveOf, isAlone, type Slot, timeOf } from "./slot";
import { CREST, ONSET_SHARE, thresholdIn } from "./threshold";

const [BEFORE_MS, AFTER_MS] = [100, 80];
const BUTTERWORTH_Q = [0.54, 1.31];
/** Of that filter as a low-pass, in cycles of its corner. */
const BUTTERWORTH_DELAY = 0.42;
const [AHEAD_MS, MOST_AHEAD] = [4, 32];
/** An onset is sharp only with this much of the spectrum. */
const LEAST_WIDE_HZ = 900;
/** Above this, two strikes of one thing have little waveform in common. */
const REPEATABLE_HZ = 3000;

/** The log of a sound's power from `fromMs` to `toMs` after a moment. */
type LogPower = (ms: number, fromMs: number, toMs: number) => number;

function logPowerOf(excerpt: Excerpt, roughMs: number): LogPower {
  const sums = energiesOf(excerpt.samples);
  const peak = peakOf(excerpt.samples, indexAt(excerpt, roughMs - 25), indexAt(excerpt, roughMs + 25));
  // What stays under a tenth of the peak is as good as silence.
  const floor = ((ONSET_SHARE * peak) / CREST) ** 2 + 1e-20;
  return (ms, fromMs, toMs) => {
    const from = indexAt(excerpt, ms + fromMs);
    const to = indexAt(excerpt, ms + toMs);
    return Math.log(((sums[to] ?? 0) - (sums[from] ?? 0)) / (to - from) + floor);
  };
}

function whitenerOf(excerpt: Excerpt, fromMs: number, toMs: number): Float64Array {
  const fitted = excerpt.samples.subarray(indexAt(excerpt, fromMs), indexAt(excerpt, toMs));
  // High sounds have few partials that ring, and many samples.
  return whitener(fitted, excerpt.sampleRate > 13_000 ? 12 : 32, (0.01 * peakOf(fitted)) ** 2);
}

/** The sound less what its past foretells of it `aheadMs` on. Whatever rings goes, and its first cycle stays. */
function unforeseen(excerpt: Excerpt, taps: Float64Array, aheadMs: number): Excerpt {
  const ahead = Math.min(MOST_AHEAD, Math.round((aheadMs * excerpt.sampleRate) / 1000));
  const residue = convolve(excerpt.samples, taps);
  return { ...excerpt, samples: ahead > 1 ? convolve(residue, inverseResponse(taps, ahead)) : residue };
}

const reversed = (excerpt: Excerpt): Excerpt => ({ ...excerpt, samples: excerpt.samples.toReversed() });

/** What is left when the sound is taken from itself a whole number of periods later. */
function aperiodic(excerpt: Excerpt, pitchHz: number): Excerpt {
  const { samples, sampleRate } = excerpt;
  const lag = (Math.ceil(0.007 * pitchHz) * sampleRate) / pitchHz;
  const rest = new Float32Array(samples.length);
  for (let i = 0; i < rest.length; i++) rest[i] = (samples[i] ?? 0) - sampleAt(samples, i + lag);
  return { ...excerpt, samples: rest };
}

interface Bands {
  /** The sound without what lies above or below the note's own. */
  wide: Excerpt;
  /** Only where most of the note's energy lies, which keeps out motors and cymbals. */
  narrow: Excerpt;
}

function bandsOf({ rises, weights, usual, isPitched, spectra }: Slot, roughMs: number): Bands {
  const span = (values: number[], share: number): [number, number] =>
    extent(rises.hz.filter((_, row) => (values[row] ?? 0) >= share * extent(values)[1]));
  const spectrum = usual?.spectrum ?? weights;
  const [lowestHz] = isPitched ? extent(rises.hz) : span(weights, 0.4);
  const upTo = (highHz: number): Excerpt => {
    const excerpt = cut(spectra.octaves.holding(highHz), roughMs - BEFORE_MS, roughMs + AFTER_MS);
    for (const q of lowestHz > 200 ? BUTTERWORTH_Q : [])
      biquad(excerpt.samples, "highpass", (0.6 * lowestHz) / excerpt.sampleRate, q);
    return excerpt;
  };
  const narrowHz = isPitched
    ? Math.max(2.6 * lowestHz, 1.3 * span(spectrum, 0.35)[1])
    : 1.5 * Math.max(150, span(weights, 0.5)[1]);
  const narrow = upTo(narrowHz);
  if (narrowHz < 0.4 * narrow.sampleRate) {
    for (const q of BUTTERWORTH_Q) biquad(narrow.samples, "lowpass", narrowHz / narrow.sampleRate, q);
    narrow.startMs -= (1000 * BUTTERWORTH_DELAY) / narrowHz;
  }
  return {
    narrow,
    wide: upTo(Math.max(LEAST_WIDE_HZ, isPitched ? 0 : narrowHz, (isPitched ? 1.2 : 1.5) * span(spectrum, 0.1)[1])),
  };
}

/**
 * A pitched note's first cycle is foretold by nothing before it, and yet is like the cycles after it. A drum or a motor
 * passes only the first test, and the note's later cycles only the second.
 */
function pitchedStart({ wide, narrow }: Bands, roughMs: number, pitchHz: number): (ms: number) => number {
  const taps = whitenerOf(narrow, roughMs - 70, roughMs + 70);
  const fresh = logPowerOf(unforeseen(narrow, taps, AHEAD_MS), roughMs);
  const sharp = logPowerOf(unforeseen(wide, whitenerOf(wide, roughMs - 60, roughMs + 60), 0), roughMs);
  const fleeting = logPowerOf(reversed(unforeseen(reversed(narrow), taps, AHEAD_MS)), roughMs);
  const offPitch = logPowerOf(aperiodic(wide, pitchHz), roughMs);
  const loud = logPowerOf(narrow, roughMs);
  return (ms) => {
    const isNew = 0.3 * sharp(ms, 0, 4) + 0.3 * fresh(ms, 0, 4) + 1.1 * fresh(ms, 0, 12) - 0.55 * loud(ms, 0, 12);
    return (
      isNew +
      0.6 * (sharp(ms, 0, 12) - sharp(ms, 0, 28)) -
      0.6 * fresh(ms, -28, 0) -
      0.85 * fleeting(ms, 0, 28) -
      0.65 * offPitch(ms, 0, 12)
    );
  };
}

function strikeStart({ wide, narrow }: Bands, roughMs: number): (ms: number) => number {
  const news = (excerpt: Excerpt, aheadMs: number): LogPower =>
    logPowerOf(unforeseen(excerpt, whitenerOf(excerpt, roughMs - 60, roughMs - 10), aheadMs), roughMs);
  const [fresh, sharp] = [news(narrow, AHEAD_MS), news(wide, 0)];
  const loud = logPowerOf(narrow, roughMs);
  // A mallet's click just before a drum is followed by a gap, and the drum's own start is not.
  const lasting = (ms: number): number => Math.min(loud(ms, 2, 7), loud(ms, 7, 12), loud(ms, 12, 17));
  return (ms) =>
    0.8 * lasting(ms) + 0.8 * (fresh(ms, 0, 4) - fresh(ms, -12, 0)) + 0.6 * (sharp(ms, 0, 3) - sharp(ms, -6, 0));
}

function attackAt(slot: Slot, roughMs: number, level: number): Attack {
  const { rises, spectra, isPitched, expected } = slot;
  const pitchHz = isPitched ? rises.hz[0] : undefined;
  const bands = bandsOf(slot, roughMs);
  const curve = curveOf(slot);
  const onGrid = (length: number, valueAt: (ms: number) => number): Float32Array => {
    const values = new Float32Array(length);
    for (let step = 0; step < length; step++) values[step] = valueAt(roughMs - EARLIEST_MS + step * GRID_MS);
    return values;
  };
  const repeatable = spectra.octaves.holding(Math.max(REPEATABLE_HZ, pitchHz ?? 0));
  return {
    note: expected.note,
    pitchHz,
    roughMs,
    start: onGrid(STEPS, pitchHz ? pitchedStart(bands, roughMs, pitchHz) : strikeStart(bands, roughMs)),
    rise: onGrid(RISE_STEPS, (ms) => Math.log((curve[spectra.octaves.frameAt(ms) - rises.first] ?? 0) / level + 0.1)),
    sound:
      bands.wide.sampleRate > repeatable.sampleRate
        ? cut(repeatable, roughMs - BEFORE_MS, roughMs + AFTER_MS)
        : bands.wide,
  };
}

/** `level` is that of the note's rise at `roughMs`. */
export function onsetAt(slot: Slot, roughMs: number, level: number): Onset {
  const attack = attackAt(slot, roughMs, level);
  const odds = oddsOf(attack, 0);
  const { ms, certainty } = likeliest(attack, odds);
  const { ms: plainMs, peak, background } = thresholdIn(slot.spectra.octaves.whole, ms);
  // A quiet background proves nothing if what broke it may be another instrument, even one on another input.
  const mayBeOthers = slot.neighbours.some((other) => timeOf(other) < ms + 10);
  const murk = Math.max(background / (peak + 1e-12), mayBeOthers ? 0.3 : 0) + 0.02;
  const clarity = (certainty ** 2 * (isAlone(slot) ? 1 : 0.3)) / murk;
  return { ...attack, odds, ms, certainty, clarity, peak, background, ...(isAlone(slot) && { plainMs }) };
}
