/** Cuts pictures of a recording. */
import { envelopes } from "../../audio/recordings/envelope";
import type { Level } from "../../audio/recordings/recording";
import type { RecordingReader } from "../../audio/recordings/reader";
import { clamp, firstAtLeast } from "../../base/numbers";
import type { Strip } from "./evidence";

export interface Lane {
  /** From 0. */
  channel: number;
  level: Level;
  onsets: Float64Array;
  offsets: Float64Array;
  faults: Float64Array;
}

export interface Span {
  fromMs: number;
  toMs: number;
  columns: number;
}

/** One for each lane, from one pass through the span. */
export function cutStrips(reader: RecordingReader, lanes: Lane[], span: Span): Strip[] {
  const perMs = reader.sampleRate / 1000;
  const first = clamp(Math.floor(span.fromMs * perMs), 0, reader.frames - 1);
  const length = clamp(Math.ceil(span.toMs * perMs) - first, 1, reader.frames - first);
  const frames = Math.ceil(length / span.columns);
  const count = Math.ceil(length / frames);
  // A column stands for the time around its samples.
  const [fromMs, toMs] = [(first - 0.5) / perMs, (first + count * frames - 0.5) / perMs];

  /** No more than one to a column, which is all that can be seen. */
  const marks = (times: Float64Array): number[] => {
    const kept: number[] = [];
    for (let at = firstAtLeast(times, fromMs); (times[at] ?? Infinity) <= toMs;) {
      const atMs = times[at] ?? 0;
      kept.push(Number(atMs.toFixed(4)));
      at = firstAtLeast(times, atMs + (toMs - fromMs) / span.columns);
    }
    return kept;
  };
  const cut = envelopes(
    reader,
    lanes.map(({ channel }) => channel),
    { first, frames, count },
  );
  return lanes.map(({ level, onsets, offsets, faults }, index) => {
    const scaled = (values?: Float32Array): number[] =>
      Array.from(
        values ?? [],
        (value) => clamp(Math.round((100 * (value - level.rest)) / (level.height || 1)), -110, 110) || 0,
      );
    return {
      fromMs,
      toMs,
      lows: scaled(cut[index]?.lows),
      highs: scaled(cut[index]?.highs),
      onsetsMs: marks(onsets),
      offsetsMs: marks(offsets),
      faultsMs: marks(faults),
    };
  });
}
