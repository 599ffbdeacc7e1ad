/** Delay against frequency, from Golay pairs recorded before and after a device. */
import type { Progress } from "../../base/jobs/progress";
import { extent, mean, sum } from "../../base/numbers";
import { type Evidence, factsOf } from "../evidence/evidence";
import { viewsOf } from "../evidence/views";
import { counted } from "../../base/words";
import { peakNear } from "../../audio/between-samples";
import type { Recording } from "../../audio/recordings/recording";
import { RecordingReader } from "../../audio/recordings/reader";
import { type Band, bandsFor, groupDelay, strengthAt } from "./bands";
import { added, crossSpectrum, Fourier, type Spectrum } from "./correlate";
import { GolayReader } from "./responses";

export interface SpectrumJob {
  recording: Recording;
  order: number;
  /** From 1. */
  stimulusChannel: number;
  responseChannel: number;
}

export interface DelaySpectrum {
  /** Of the peak of the impulse response. */
  delayMs: number;
  delaySamples: number;
  inverted: boolean;
  simulated: boolean;
  /** `uncertaintyMs` is the standard error over the pairs, or null if there was one pair. */
  bands: { frequencyHz: number; delayMs: number; uncertaintyMs: number | null; gainDb: number }[];
  /** Each band as each pair measured it, for latency-stats. */
  rows: { frequencyHz: number; trial: number; measure: string; latency: number }[];
}

const LONGEST_SPECTRUM_MINUTES = 10;

/** How well the phases in a band must agree, from 0 to 1, beyond what noise does by chance. */
const LEAST_AGREEMENT = 0.3;

/** The part of a response around its arrival, tapered. The rest is noise. */
function windowed(golay: GolayReader, channel: number, arrival: number, size: number): Float64Array {
  const response = golay.responseAt(channel, arrival - size / 2).subarray(0, size);
  const rest = mean(response);
  return response.map(
    (value, i) => (value - rest) * Math.sin(Math.PI * Math.min(0.5, (2 * Math.min(i, size - i)) / size)) ** 2,
  );
}

function isClear(pooled: Spectrum, crosses: Spectrum[], band: Band, delaySamples: number): boolean {
  const sizes = crosses.flatMap((cross) =>
    Array.from({ length: band.high - band.low + 1 }, (_, i) =>
      Math.hypot(cross[2 * (band.low + i)] ?? 0, cross[2 * (band.low + i) + 1] ?? 0),
    ),
  );
  return (
    strengthAt(pooled, band, delaySamples) / sum(sizes) >
    Math.min(0.95, LEAST_AGREEMENT + 2.5 / Math.sqrt(sizes.length))
  );
}

function measure(
  reader: RecordingReader,
  { recording, order, stimulusChannel, responseChannel }: SpectrumJob,
  progress: Progress,
): { spectrum: DelaySpectrum; arrivals: number[][]; warnings: string[] } {
  const golay = new GolayReader(reader, order);
  let blocks = 0;
  const arrivals = [stimulusChannel, responseChannel].map((channel) => {
    const found = golay.arrivals(channel - 1, () => progress((0.4 * blocks++ * golay.length) / reader.frames));
    if (found.length > 0) return found;
    throw new Error(
      `No Golay pair of ${golay.length} samples is on channel ${channel}. Check its cable, the code length, and that the signal was played at the recording's rate.`,
    );
  });
  const [sent = [], heard = []] = arrivals;
  const lag = (heard[0] ?? 0) - (sent[0] ?? 0);
  // Only the recording's end excuses a pair. One that was lost would pass for a delay longer by a whole pair.
  const whole = sent.filter((arrival) => golay.holds(arrival + lag));
  const isHeard = (arrival: number, i: number): boolean =>
    Math.abs((heard[i] ?? Infinity) - arrival - lag) < golay.length / 8;
  if (heard.length > sent.length || !whole.every(isHeard)) {
    throw new Error(
      `Channel ${stimulusChannel} holds ${counted(sent.length, "Golay pair")} but channel ${responseChannel} holds ${heard.length}, which do not line up. Check the code length, and record again with more level and no dropouts.`,
    );
  }
  const warnings: string[] = [];
  if (whole.length < sent.length && lag > 3 * golay.length) {
    warnings.push(
      "The delay is about a pair long or more, and the recording ends early, so the first pair may instead have been lost. Record for longer, or use a longer code.",
    );
  }
  const fourier = new Fourier(golay.length / 2);
  const spectra = whole.map((arrival) => ({
    before: fourier.forward(windowed(golay, stimulusChannel - 1, arrival, fourier.size)),
    after: fourier.forward(windowed(golay, responseChannel - 1, arrival + lag, fourier.size)),
  }));
  // Each pair is compared with itself, so that a player and a recorder on different clocks do no harm.
  const crosses = spectra.map(({ before, after }) => crossSpectrum(after, before));
  const pooled = added(crosses);
  const reference = added(spectra.map(({ before }) => crossSpectrum(before, before)));

  const circular = fourier.back(pooled);
  const middle = fourier.size / 2;
  const [least, greatest] = extent(circular);
  const inverted = -least > greatest;
  const upright = circular.map((_, i) => (inverted ? -1 : 1) * (circular[(i + middle) % fourier.size] ?? 0));
  const fine = peakNear(upright, upright.indexOf(inverted ? -least : greatest)) - middle;
  const inMs = (samples: number): number => ((lag + samples) * 1000) / reader.sampleRate;

  const spectrum: DelaySpectrum = {
    delayMs: inMs(fine),
    delaySamples: lag + fine,
    inverted,
    simulated: recording.simulated,
    bands: [],
    rows: [],
  };
  const unclearHz: number[] = [];
  for (const band of bandsFor(fourier.size, reader.sampleRate)) {
    const { frequencyHz } = band;
    const delay = groupDelay(pooled, band, fine, 16);
    if (!isClear(pooled, crosses, band, delay)) {
      unclearHz.push(frequencyHz);
      continue;
    }
    const eachMs = crosses.map((cross) => inMs(groupDelay(cross, band, delay, 1)));
    const delayMs = mean(eachMs);
    const variance = sum(eachMs.map((ms) => (ms - delayMs) ** 2)) / (eachMs.length - 1);
    const gainDb = 20 * Math.log10(strengthAt(pooled, band, delay) / strengthAt(reference, band, 0));
    spectrum.bands.push({
      frequencyHz,
      delayMs,
      uncertaintyMs: eachMs.length > 1 ? Math.sqrt(variance / eachMs.length) : null,
      gainDb,
    });
    spectrum.rows.push(
      ...eachMs.map((latency, pair) => ({ frequencyHz, trial: pair + 1, measure: "group delay", latency })),
    );
  }
  if (unclearHz.length > 0)
    warnings.push(`Too little signal came through around ${unclearHz.join(", ")} Hz, so those bands are left out.`);
  return { spectrum, arrivals, warnings };
}

export function delaySpectrum(
  job: SpectrumJob,
  progress: Progress,
): { spectrum: DelaySpectrum; evidence: Evidence; warnings: string[] } {
  const { recording, order, stimulusChannel, responseChannel } = job;
  const { spectrum, arrivals, warnings } = RecordingReader.play(recording.files, (reader) => {
    if (reader.frames / reader.sampleRate > LONGEST_SPECTRUM_MINUTES * 60) {
      throw new Error(
        `A Golay recording may last ${LONGEST_SPECTRUM_MINUTES} minutes at most. Trim it to the test signal.`,
      );
    }
    return measure(reader, job, progress);
  });
  const tracks = ["stimulus", "response"].map((name, i) => ({
    name,
    channel: i === 0 ? stimulusChannel : responseChannel,
    onsets: new Float64Array(arrivals[i] ?? []).map((frame) => (frame * 1000) / recording.sampleRate),
    offsets: new Float64Array(),
  }));
  const method =
    `Golay pairs of ${2 ** order} samples a code gave the impulse responses of channel ${stimulusChannel} (stimulus) and channel ${responseChannel} (response). ` +
    `Group delay was taken from their cross-spectrum in octave bands, once for each pair. The response peaked ${spectrum.delayMs.toFixed(4)} ms after the stimulus.`;
  const views = viewsOf(recording, tracks, tracks);
  return {
    spectrum,
    warnings,
    evidence: {
      recording: factsOf(recording),
      detections: [],
      method,
      counts: {},
      warnings: [...recording.warnings, ...warnings],
      views,
    },
  };
}
