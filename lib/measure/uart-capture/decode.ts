import { freshened } from "../../audio/recordings/survey";
import type { Recording } from "../../audio/recordings/recording";
import { readSmallFile } from "../../base/files";
import type { Progress } from "../../base/jobs/progress";
import { type DecodedUart, decodeUart, type Edge, FRAME_BITS } from "../../midi/uart";
import { extent, firstAtLeast, steps } from "../../base/numbers";
import { type Evidence, factsOf, type UartPicture, remark } from "../evidence/evidence";
import { CSV_LIMIT_BYTES } from "../table/table";
import { figure } from "../../base/words";
import { readCapture } from "./capture";
import { type Line, listChannels, type Wanted } from "./line";
import { FEWEST_SAMPLES_A_BIT, sliceRecording } from "./slicer";

export interface UartJob extends Wanted {
  source: { recording: Recording } | { edges: Edge[] } | { csv: string | Uint8Array } | { path: string };
  baud: number;
}

export interface Decoded extends DecodedUart {
  /** The length of a bit in each byte, in ms, for latency-stats. A byte that could not be read has none. */
  rows: { timeMs: number; measure: string; latency: number | null }[];
}

const PICTURED_BYTES = 3;

function lineOf(job: UartJob, progress: Progress): Line {
  const { source, channel, baud } = job;
  if ("edges" in source) return { edges: source.edges, names: [] };
  if ("recording" in source)
    return { edges: sliceRecording(freshened(source.recording, progress), channel, baud, progress), names: [] };
  const given = "path" in source ? readSmallFile(source.path, CSV_LIMIT_BYTES) : source.csv;
  return readCapture(given, job, progress);
}

function warningsOn(
  { sampleRate = Infinity, warnings = [], names }: Line,
  times: Float64Array,
  baud: number,
): string[] {
  const [shortestMs] = extent(steps(times).filter(Boolean));
  const bits = (shortestMs * baud) / 1000;
  return [
    ...warnings,
    sampleRate < FEWEST_SAMPLES_A_BIT * baud &&
      `At ${sampleRate} Hz, a bit has fewer than ${FEWEST_SAMPLES_A_BIT} samples, so bytes may be wrong. Capture at a higher rate.`,
    names.length > 0 &&
      bits > FRAME_BITS &&
      `The shortest pulse lasts ${figure(shortestMs)} ms, which is longer than a byte. Check the channel, and the unit of the times: they are seconds unless their heading names another, as in "Time (us)".`,
  ].filter((warning) => typeof warning === "string");
}

/** Each edge of a byte sharpens the estimate for the next, so that the bits are counted right at a wrong rate too. */
function bitLengthMs(edges: Edge[], times: Float64Array, startMs: number, nominalMs: number): number | undefined {
  let bitMs: number | undefined;
  for (const { atMs } of edges.slice(
    firstAtLeast(times, startMs + nominalMs / 2),
    firstAtLeast(times, startMs + (FRAME_BITS - 0.5) * nominalMs),
  )) {
    bitMs = (atMs - startMs) / Math.max(1, Math.round((atMs - startMs) / (bitMs ?? nominalMs)));
  }
  return bitMs;
}

function describeFaults(faults: DecodedUart["faults"]): string[] {
  const kinds = [...new Set(faults.map(({ kind }) => kind))];
  const counts = kinds.map((kind) => `${faults.filter((fault) => fault.kind === kind).length} ${kind}`);
  const first = faults.find(({ kind }) => kind === "framing") ?? faults[0];
  return first ? [faults.length > 1 ? `${first.text} The faults in all: ${counts.join(", ")}.` : first.text] : [];
}

function pictureOf(edges: Edge[], { bytes, faults }: DecodedUart, bitMs: number): UartPicture {
  const fromMs = (edges[0]?.atMs ?? 0) - bitMs;
  const limitMs = fromMs + (PICTURED_BYTES * FRAME_BITS + 5) * bitMs;

  const whole = bytes.filter(({ endMs }) => endMs <= limitMs);
  const toMs = (whole.length >= PICTURED_BYTES ? (whole.at(-1)?.endMs ?? 0) : limitMs) + bitMs / 2;
  return {
    fromMs,
    toMs,
    edges: edges.filter(({ atMs }) => atMs < toMs),
    bytes: whole,
    faults: faults.filter(({ atMs }) => atMs < toMs - 4 * bitMs).map(({ atMs, kind }) => ({ atMs, kind })),
  };
}

export function decodeCapture(job: UartJob, progress: Progress): { decoded: Decoded; evidence: Evidence } {
  const { source, channel, baud } = job;
  const captured = lineOf(job, progress);
  const { edges, names, endMs } = captured;
  if (edges.length === 0) {
    const listed = names.length > 1 ? `: ${listChannels(names)}` : "";
    throw new Error(`The line on channel ${channel} never moves. Check the probe and the channel's number${listed}.`);
  }
  const [line, bitMs] = [decodeUart(edges, baud, endMs), 1000 / baud];
  const times = new Float64Array(edges.map(({ atMs }) => atMs));
  const lost = line.faults.filter(({ kind }) => kind === "framing" || kind === "break");
  const rows = [
    ...line.bytes.map(({ startMs }) => ({
      timeMs: startMs,
      measure: "bit length",
      latency: bitLengthMs(edges, times, startMs, bitMs) ?? null,
    })),
    ...lost.map(({ atMs }) => ({ timeMs: atMs, measure: "bit length", latency: null })),
  ].sort((a, b) => a.timeMs - b.timeMs);
  const warnings = [...warningsOn(captured, times, baud), ...describeFaults(line.faults)];
  const method = `The line on channel ${channel} was read at ${baud} baud, in the middle of each bit. A bit's length is the time from a byte's start to its last edge, over the bits between; a byte with a framing error counts as missed.`;
  return {
    decoded: { ...line, rows },
    evidence: remark({
      method,
      warnings,
      line: pictureOf(edges, line, bitMs),
      ...("recording" in source && { recording: factsOf(source.recording) }),
    }),
  };
}
