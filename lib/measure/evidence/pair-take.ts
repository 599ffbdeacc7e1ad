import type { Detection } from "../../audio/detectors/extract";
import type { Recording } from "../../audio/recordings/recording";
import { type Progress, subProgress } from "../../base/jobs/progress";
import { type Evidence, factsOf } from "./evidence";
import { takeOnsets } from "./take-onsets";
import { viewsOf } from "./views";
import { messageOf } from "../../base/words";
import { type Events, pair, type Pairing, type Pairs } from "../pairing/pair";
import type { Doubt } from "../verdict";

export interface PairingJob {
  tracks: Events[];
  pairing: Pairing;
  recording?: Recording;
  detections: Detection[];
}

export interface PairedTake extends Evidence {
  /** What rules out a verdict on it. */
  doubts?: Doubt[];
}

/** Pairs a take, and pictures it while its recording is still there. */
export function pairTake(
  { tracks, pairing, recording, detections }: PairingJob,
  progress: Progress,
): { pairs: Pairs; evidence: PairedTake } {
  const pairs = pair(tracks, pairing, recording?.sampleRate, subProgress(progress, 0, 0.7));
  progress(0.7);
  let views: Evidence["views"] = [];
  try {
    if (recording) views = viewsOf(recording, detections, tracks, pairs);
  } catch (error) {
    pairs.warnings.push(`The report will have no waveforms. ${messageOf(error)}`);
  }
  const warnings = [...(recording?.warnings ?? []), ...detections.flatMap(({ note }) => note ?? []), ...pairs.warnings];
  return {
    pairs,
    evidence: {
      recording: recording && factsOf(recording),
      onsets: recording && takeOnsets(recording, tracks),
      detections,
      pairing,
      counts: Object.fromEntries(pairs.counts),
      warnings,
      ...(pairs.doubts.length > 0 && { doubts: pairs.doubts }),
      views,
    },
  };
}
