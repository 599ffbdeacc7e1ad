/** From uploaded files to a report, with no flow between. It runs in a thread. */
import type { Track } from "../../audio/detectors/methods";
import type { Recording } from "../../audio/recordings/recording";
import { localTime } from "../../base/file-names";
import { removeIfEmpty } from "../../base/files";
import { type Progress, subProgress } from "../../base/jobs/progress";
import { steps } from "../../base/numbers";
import { packageVersion } from "../../base/version";
import { counted, messageOf, quote } from "../../base/words";
import { type Evidence, factsOf, remark, resolutionOf } from "../../measure/evidence/evidence";
import { type PairedTake, pairTake } from "../../measure/evidence/pair-take";
import { plainPairing } from "../../measure/pairing/measures";
import { pairsPayload } from "../../measure/pairing/messages";
import { saveReport } from "../../measure/report/save";
import { newReportFolder } from "../../measure/report/store";
import { BUDGETS } from "../../measure/stats/budget";
import { analyseInputs } from "../../measure/stats/job";
import { withFewPictures } from "../../measure/stats/stream";
import { pack, type Packed } from "../../measure/table/input";
import { decodeCapture } from "../../measure/uart-capture/decode";
import { TYPE_LABELS } from "../../midi/names";
import { MIDI_BAUD } from "../../midi/uart-receiver";
import type { FILE_BUDGETS, FILE_UNITS, Measure } from "./take-choices";
import { findEvents, type Found, NOT_IN_PAIRS } from "./take-events";
import { wholeStrips } from "./waveform";

const MOST_MESSAGES = 200;

export interface ChosenFile {
  name: string;
  source: { recording: Recording } | { path: string };
  measure: Measure;
  tracks: Track[];
  /** Of a MIDI line. */
  channel: number;
  unit: keyof typeof FILE_UNITS;
}

export interface FileAnalysis {
  files: ChosenFile[];
  title: string;
  budget: keyof typeof FILE_BUDGETS;
  /** Where reports are kept. */
  store: string;
}

interface Measured {
  packed: Packed;
  evidence: Evidence;
}

async function readLine({ source, channel }: ChosenFile, progress: Progress): Promise<Measured> {
  const { decoded, evidence } = decodeCapture({ source, channel, baud: MIDI_BAUD }, progress);
  const { messages, faults } = decoded;
  const hex = (bytes: number[]): string => bytes.map((byte) => byte.toString(16).padStart(2, "0")).join(" ");
  const rows = messages
    .slice(0, MOST_MESSAGES)
    .map(({ startMs, message, bytes }) => [
      startMs.toFixed(3),
      TYPE_LABELS[message.type],
      hex(bytes.slice(0, 12)).toUpperCase() + (bytes.length > 12 ? " …" : ""),
    ]);
  const text = `${counted(messages.length, "MIDI message")} read, with ${counted(faults.length, "fault")}.`;
  const findings = {
    heading: "Messages",
    lead: rows.length < messages.length ? `The first ${rows.length} of ${messages.length}.` : "",
    table: { head: ["time (ms)", "message", "bytes"], rows },
    plots: [],
  };
  const label = evidence.recording?.simulated ? "Simulated. " : "";
  const verdict = { pass: null, text: label + text };
  return { packed: await pack(decoded.rows), evidence: { ...evidence, findings, verdict } };
}

async function timeIntervals(found: Found): Promise<Measured> {
  const { recording, detections, events } = found;
  const [{ name, onsets } = { name: "", onsets: new Float64Array() }] = events;
  const warnings = [...recording.warnings, ...detections.flatMap(({ note }) => note ?? [])];
  if (onsets.length < 2) throw new Error(`An interval needs two sounds. ${warnings.join(" ")}`);
  const rows = Array.from(steps(onsets), (latency, index) => ({ timeMs: onsets[index], measure: "interval", latency }));
  const views = [{ title: "The whole recording", tracks: wholeStrips(found).map((wide) => ({ name, wide })) }];
  const method = "An interval ran from each event to the next.";
  return {
    packed: await pack(rows),
    evidence: remark({ recording: factsOf(recording), detections, warnings, views, method }),
  };
}

async function measured(file: ChosenFile, progress: Progress): Promise<Measured> {
  const { name, source, measure, tracks } = file;
  if (measure === "line") return readLine(file, progress);
  if ("path" in source)
    return {
      packed: { kind: "file", path: source.path },
      evidence: remark({ method: `Values were read from ${quote(name)}.` }),
    };
  const found = findEvents({ recording: source.recording, measure, tracks }, subProgress(progress, 0, 0.6));
  if (measure === "intervals") return timeIntervals(found);
  const { recording, detections, events, withinMs } = found;
  if (events.length < 2) throw new Error(NOT_IN_PAIRS);
  const window = withinMs !== undefined && { earliestMs: 0, latestMs: Math.ceil(withinMs) };
  const pairing = { ...plainPairing(events.map((track) => track.name)), ...window };
  const { pairs, evidence } = pairTake(
    { tracks: events, pairing, recording, detections },
    subProgress(progress, 0.6, 1),
  );
  return { packed: await pack(pairsPayload(pairs)), evidence };
}

/** Gives the report's folder. */
export async function analyseFiles({ files, title, budget, store }: FileAnalysis, progress: Progress): Promise<string> {
  const blame = (index: number, problem: string): Error =>
    new Error(files.length > 1 ? `${quote(files[index]?.name)}: ${problem}` : problem);
  const read = [];
  for (const [index, file] of files.entries()) {
    const share = subProgress(progress, (0.6 * index) / files.length, (0.6 * (index + 1)) / files.length);
    const { packed, evidence } = await measured(file, share).catch((error: unknown) => {
      throw blame(index, messageOf(error));
    });
    const twins = files.slice(0, index).filter(({ name }) => name === file.name).length;
    const factors: Record<string, string> = {};
    if (files.length > 1) factors.file = twins > 0 ? `${file.name} (${twins + 1})` : file.name;
    const input = { packed, factors, simulated: evidence.recording?.simulated ?? false };
    read.push({
      input: { ...input, ...(file.unit !== "auto" && { unit: file.unit }) },
      evidence: { ...evidence, factors },
    });
  }
  const takes = withFewPictures(read.map(({ evidence }) => evidence));
  const resolutions = new Set(takes.map(resolutionOf));
  const isLatency = files.every(({ measure }) => measure !== "intervals" && measure !== "line");
  const options = {
    ...{ groupBy: [], criterionMs: 1, models: true, varianceBy: "", seed: 1, polling: isLatency },
    resolutionMs: resolutions.size === 1 ? [...resolutions][0] : undefined,
    budget: budget === "none" || !isLatency ? undefined : { ...BUDGETS[budget], sharePercent: 100 },
  };
  const { problems, analysed } = await analyseInputs(
    {
      inputs: read.map(({ input }) => input),
      reading: { valueColumns: [], decimal: "auto", notesUnit: true },
      options,
      doubts: takes.flatMap(({ doubts }: PairedTake) => doubts ?? []),
      isEitherWay: budget === "sync",
      mayBeEarly: budget === "none" || budget === "sync" || takes.some(({ pairing }) => pairing),
    },
    subProgress(progress, 0.6, 0.9),
  );
  const failed = problems.findIndex(Boolean);
  if (failed >= 0 || !analysed) throw blame(failed, problems[failed] ?? "There are no values.");

  const [now, { table, results }] = [new Date(), analysed];
  const verdict = (takes.length === 1 ? takes[0]?.verdict : undefined) ?? results.verdict;
  const report = { title, preface: "", ranked: false, date: localTime(now), version: packageVersion(), table, takes };
  const folder = newReportFolder(store, title, now);
  try {
    saveReport({ report: { ...report, results: { ...results, verdict } }, folder }, subProgress(progress, 0.9, 1));
  } catch (error) {
    removeIfEmpty(folder);
    throw error;
  }
  return folder;
}
