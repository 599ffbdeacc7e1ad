/** An upload's waveform with what was found in it: the whole of each track, and one event close up. It runs in a thread. */
import type { Method } from "../../audio/detectors/methods";
import { RecordingReader } from "../../audio/recordings/reader";
import type { Progress } from "../../base/jobs/progress";
import { clamp, firstAtLeast } from "../../base/numbers";
import type { Strip } from "../../measure/evidence/evidence";
import { cutStrips, type Lane } from "../../measure/evidence/strips";
import type { Waveform } from "./state";
import { findEvents, type Found, NOT_IN_PAIRS, type Search } from "./take-events";

const [WIDE_COLUMNS, CLOSE_COLUMNS] = [700, 400];
/** A pulse rises in a few samples, and a sound in some ms. */
const closeMsFor = (method?: Method): number =>
  method === "edge" || method === "trigger" || method === "impulse" ? 4 : 40;
/** A close-up stays where it is while its mark is within this share of the middle, so that the mark is seen to move. */
const KEPT_WITHIN = 0.4;

/** What does not change as the operator steps through the events. */
export interface Overview {
  found: Found;
  wide: Strip[];
}

export interface WaveformJob {
  search: Search;
  known?: Overview;
  /** By track: where to look closely. */
  centresMs: number[];
  /** How many events on from there. */
  step: number;
}

function lanesOf({ recording, detections, events }: Found): Lane[] {
  return events.flatMap(({ onsets }, index) => {
    const channel = (detections[index]?.channel ?? 1) - 1;
    const [level, none] = [recording.levels[channel], new Float64Array()];
    return level ? { channel, level, onsets, offsets: none, faults: none } : [];
  });
}

export function wholeStrips(found: Found): Strip[] {
  const span = { fromMs: 0, toMs: found.recording.durationMs, columns: WIDE_COLUMNS };
  return RecordingReader.play(found.recording.files, (reader) => cutStrips(reader, lanesOf(found), span));
}

function nearest(onsets: Float64Array, ms: number): number {
  const after = firstAtLeast(onsets, ms);
  return (onsets[after] ?? Infinity) - ms < ms - (onsets[after - 1] ?? -Infinity) ? after : after - 1;
}

export function drawWaveform(
  { search, known, centresMs, step }: WaveformJob,
  progress: Progress,
): { overview: Overview; waveform: Waveform } {
  const found = known?.found ?? findEvents(search, progress);
  const wide = known?.wide ?? wholeStrips(found);
  const { recording, detections } = found;
  const tracks = RecordingReader.play(recording.files, (reader) =>
    lanesOf(found).flatMap((lane, index): Waveform["tracks"] => {
      const [wantedMs, count] = [centresMs[index] ?? centresMs[0] ?? 0, lane.onsets.length];
      const event = clamp(nearest(lane.onsets, wantedMs) + step, 0, count - 1);
      const [markMs, closeMs] = [lane.onsets[event], closeMsFor(detections[index]?.method)];
      const isInView = markMs === undefined || (step === 0 && Math.abs(markMs - wantedMs) < KEPT_WITHIN * closeMs);
      const centreMs = isInView ? wantedMs : markMs;
      const span = { fromMs: centreMs - closeMs / 2, toMs: centreMs + closeMs / 2, columns: CLOSE_COLUMNS };
      const [[close], whole, detection] = [cutStrips(reader, [lane], span), wide[index], detections[index]];
      if (!close || !whole || !detection) return [];
      return [{ name: detection.name, count, wide: whole, close, centreMs, event: event + 1, markMs }];
    }),
  );
  const isUnpaired = search.measure === "pairs" && found.withinMs === undefined;
  const warnings = [...detections.flatMap(({ note }) => note ?? []), ...(isUnpaired ? [NOT_IN_PAIRS] : [])];
  return { overview: { found, wide }, waveform: { tracks, warnings } };
}
