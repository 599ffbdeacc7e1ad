/** Finds the events in an upload, as its waveform shows them and as they are then measured. It runs in a thread. */
import { type Detection, extractOnsets } from "../../audio/detectors/extract";
import type { Track } from "../../audio/detectors/methods";
import type { Recording } from "../../audio/recordings/recording";
import type { Progress } from "../../base/jobs/progress";
import { joinPages } from "../../measure/pairing/messages";
import { splitPairs } from "../../measure/pairing/one-channel";
import type { Events } from "../../measure/pairing/pair";
import type { Measure } from "./take-choices";

export interface Search {
  recording: Recording;
  measure: Measure;
  tracks: Track[];
}

export interface Found {
  recording: Recording;
  /** One for each of `events`. */
  detections: Detection[];
  events: Events[];
  /** For pairs on one channel: the longest wait within a pair. It is absent if the sounds are not in pairs. */
  withinMs?: number;
}

export const NOT_IN_PAIRS =
  'These sounds do not come in pairs, with a longer wait between the pairs. Try another method or threshold, or measure "The time between sounds".';

export function findEvents({ recording: given, measure, tracks: wanted }: Search, progress: Progress): Found {
  const { recording, tracks } = extractOnsets({ recording: given, tracks: wanted }, progress);
  const detections = tracks.map(({ detection }) => detection);
  const events = tracks.map(({ detection: { name }, onsets, offsets }) => ({
    name,
    onsets: new Float64Array(joinPages(onsets)),
    offsets: new Float64Array(joinPages(offsets)),
  }));
  const [[detection], [only]] = [detections, events];
  const halves = measure === "pairs" && only && splitPairs(only.onsets);
  if (!halves || !detection) return { recording, detections, events };
  const split = Object.entries({ "first sound": halves.stimuli, "second sound": halves.responses });
  return {
    recording,
    detections: split.map(([name, { length }], index) => ({
      ...detection,
      name,
      count: length,
      note: index === 0 ? detection.note : undefined,
    })),
    events: split.map(([name, onsets]) => ({ name, onsets, offsets: new Float64Array() })),
    withinMs: halves.withinMs,
  };
}
