/** From a take of a key score to a calibrated profile, with what its report needs. */
import type { Recording } from "../../../audio/recordings/recording";
import type { Progress } from "../../../base/jobs/progress";
import { counted } from "../../../base/words";
import { curveAt, type KeyProfile } from "../../../profiles/key-profile";
import { type Evidence, factsOf, remark } from "../../evidence/evidence";
import { type MarkedNote, noteViews } from "../../evidence/note-views";
import { takeOnsets } from "../../evidence/take-onsets";
import { LISTENING_METHOD, REASONS } from "../../listening/notes";
import { listenToTake } from "../../listening/take";
import { unpitchedAmong } from "../../listening/trust";
import { AUDIBLE_MS, percent } from "../fit-findings";
import { MEASURES } from "../rows";
import type { CalibratedProfile } from "../store";
import { keyFindings, keyName, TIGHT_MS } from "./findings";
import { fitKeys, type HeardStrike, type KeyFit } from "./fit";
import type { KeyScore } from "./score";

export interface KeyCalibrating {
  score: KeyScore;
  recording: Recording;
  /** From 0. */
  input: number;
  /** The instrument's latency at the reference velocity, if it is known. */
  latencyMs?: number;
  /** In ISO 8601. */
  at: string;
}

export interface KeysCalibrated {
  profile: CalibratedProfile<KeyProfile>;
  figures: Pick<KeyFit, "dead" | "scatterMs"> & { trials: number; within: number };
  isGood: boolean;
  rows: { measure: string; latency: number }[];
  evidence: Evidence;
}

const GOOD_SHARE = 0.9;
const LEAST_HEARD = 20;
const METHOD =
  "Each key was struck at each velocity, in a shuffled order. A time for each velocity, an offset for each key and the sound card's clock rate were fitted together, without outliers. Held-out errors leave out a tenth of the strikes at a time, and count the outliers. Pairs of strikes with shrinking gaps gave the fastest repeat.";

function doubtsOf({ profile, dead, unsure, tested, leastGapMs }: KeyFit): string[] {
  const named = (notes: number[]): string => notes.map((note) => keyName(profile, note)).join(", ");
  const untested = profile.keys.filter((key) => !key.dead && !tested.includes(key.note)).length;
  return [
    dead.length > 0 && `Never sounded, and will be played on another key where there is one: ${named(dead)}.`,
    unsure.length > 0 && `Not heard clearly, and left as they were: ${named(unsure)}.`,
    leastGapMs === undefined &&
      "Some key did not repeat even at the longest gap. Raise the instrument's gap, and calibrate again.",
    untested > 0 &&
      `The other ${counted(untested, "key")} were not played, and take the curve with no offset of their own. The full size plays them all.`,
  ].filter((text) => typeof text === "string");
}

/** Soft strikes and quick repeats that were meant to fail are no faults, and get no mark. A dead key gets one. */
function markedNotes(strikes: HeardStrike[], { profile, dead, expectedMs }: KeyFit): MarkedNote[] {
  return strikes.flatMap((strike): MarkedNote | [] => {
    const { note, velocity, heardMs, gapMs } = strike;
    if (gapMs !== undefined || (heardMs === null && velocity < profile.softest)) return [];
    if (dead.includes(note) && strike !== strikes.find((one) => one.note === note && one.isSilent)) return [];
    const offMs = heardMs === null ? null : heardMs - expectedMs(strike);
    const outcome =
      offMs === null ? "not heard" : `${Math.abs(offMs).toFixed(1)} ms ${offMs < 0 ? "earlier" : "later"} than the fit`;
    return {
      label: `${keyName(profile, note)} at velocity ${velocity}: ${outcome}`,
      ms: heardMs ?? expectedMs(strike),
      offMs,
    };
  });
}

export function calibrateKeys(
  { score, recording, input, latencyMs, at }: KeyCalibrating,
  progress: Progress,
): KeysCalibrated {
  const { instrument } = score;
  const { name, drums } = instrument;
  const notes = score.strikes.map((strike) => ({
    ...strike,
    channel: 1,
    atMs: strike.sendMs + curveAt(instrument.latency, strike.velocity),
  }));
  const placements = [{ channel: 1, name: `"${name}"`, input, isPitched: !drums }];
  const take = listenToTake({ recording, notes, placements }, progress);
  const strikes = take.hearings.map(({ expected, heardMs, reason }) => ({
    ...expected,
    heardMs,
    isSilent: reason === REASONS.silent,
  }));
  const onsets = strikes.flatMap(({ heardMs }) => heardMs ?? []);
  if (onsets.length < LEAST_HEARD) throw new Error(take.distrust.join(" ") || `Too few notes of ${name} were heard.`);

  const fit = fitKeys(instrument, strikes, latencyMs);
  const { profile, trials, dead, tested, scatterMs } = fit;
  const lost = dead.length + fit.unsure.length;
  const distrust = [
    ...take.distrust,
    ...(2 * lost > tested.length
      ? [
          `Too few keys: ${lost} of ${tested.length} were not heard. Check the instrument's range, its channel and the microphone.`,
        ]
      : []),
  ];
  const shareWithin = (ms: number): number =>
    trials.filter(({ errorMs }) => Math.abs(errorMs) <= ms).length / trials.length;
  const [softMs = 0, loudMs = 0] = [profile.latency[0]?.ms, profile.latency.at(-1)?.ms];
  const summary = `Notes take from ${loudMs.toFixed(0)} ms (loud) to ${softMs.toFixed(0)} ms (soft), ${dead.length} of ${counted(tested.length, "key")} ${dead.length === 1 ? "is" : "are"} dead, and ${percent(shareWithin(TIGHT_MS))} of ${trials.length} held-out notes are within ±${TIGHT_MS} ms.`;
  const calibration = { at, method: "Keys timed through audio", summary, simulated: recording.simulated };
  return {
    profile: { ...profile, uncalibrated: undefined, calibration },
    figures: { dead, scatterMs, trials: trials.length, within: shareWithin(TIGHT_MS) },
    isGood: shareWithin(AUDIBLE_MS) >= GOOD_SHARE,
    rows: trials.map(({ errorMs }) => ({ measure: MEASURES.error, latency: errorMs })),
    evidence: remark({
      method: [LISTENING_METHOD, ...unpitchedAmong(take.instruments), METHOD].join(" "),
      warnings: [...distrust, ...take.warnings, ...doubtsOf(fit)],
      ...(distrust.length > 0 && { distrust }),
      recording: factsOf(recording),
      onsets: takeOnsets(recording, [{ name, onsets }]),
      views: noteViews(take.recording, [{ name, input, notes: markedNotes(strikes, fit) }], { rows: 3, worst: 4 }),
      findings: keyFindings(fit, instrument),
    }),
  };
}
