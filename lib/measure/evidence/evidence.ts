/** What a report needs to know of a recording. It is small, and outlives the recording's file. */
import type { Detection } from "../../audio/detectors/extract";
import type { Recording } from "../../audio/recordings/recording";
import type { StringProfile } from "../../profiles/string-profile";
import type { Edge, WireByte } from "../../midi/uart";
import type { Count, Pairing } from "../pairing/pair";
import type { Verdict } from "../verdict";
import { isRecord } from "../../base/words";
import type { TakeOnsets } from "./take-onsets";

/** A stretch of one track, ready to draw. */
export interface Strip {
  fromMs: number;
  toMs: number;
  /** Per column, in hundredths of the channel's height. */
  lows: number[];
  highs: number[];
  onsetsMs: number[];
  offsetsMs: number[];
  /** Where a response is missing, or is one too many. */
  faultsMs: number[];
}

export interface View {
  title: string;
  tracks: { name: string; wide: Strip; close?: Strip }[];
  /** The sound of what is pictured: a WAV file in base64. */
  clip?: string;
}

/** The first few bytes on a MIDI line. */
export interface UartPicture {
  fromMs: number;
  toMs: number;
  edges: Edge[];
  bytes: WireByte[];
  faults: { atMs: number; kind: string }[];
}

export type Point = [across: number, up: number, spread?: number];

export interface Series {
  name?: string;
  kind: "dots" | "line" | "dashes";
  points: Point[];
}

export interface Plot {
  title: string;
  across: string;
  up: string;
  band?: { aroundMs: number; withinMs: number };
  /** Up to four. */
  series: Series[];
}

/** What an analysis of a whole experiment found. It comes first in the report. */
export interface Findings {
  heading: string;
  lead: string;
  table?: { head: string[]; rows: string[][] };
  plots: Plot[];
}

export interface Evidence {
  recording?: Pick<Recording, "name" | "source" | "simulated" | "sampleRate" | "channels" | "durationMs">;
  /** The condition that it belongs to. */
  factors?: Record<string, string>;
  detections: Detection[];
  pairing?: Pairing;
  /** The step in which its times were taken, if it has no recording to tell that. */
  resolutionMs?: number;
  /** A method of its own, in a sentence. */
  method?: string;
  counts: Record<string, Count>;
  warnings: string[];
  /** Why nothing may be applied from this take. */
  distrust?: string[];
  views: View[];
  line?: UartPicture;
  onsets?: TakeOnsets;
  /** The string robot that the take is of, and its string, from 1. */
  played?: { instrument: StringProfile; string: number };
  findings?: Findings;
  /** Heads the report, in place of the verdict of the statistics. */
  verdict?: Verdict;
}

/** Evidence that is not of detected and paired events. */
export const remark = (said: Partial<Evidence>): Evidence => ({
  detections: [],
  counts: {},
  warnings: [],
  views: [],
  ...said,
});

export function evidenceIn(value: unknown): Evidence[] {
  const isEvidence = (one: unknown): one is Evidence =>
    isRecord(one) && isRecord(one.counts) && [one.detections, one.warnings, one.views].every(Array.isArray);
  return Array.isArray(value) ? value.filter(isEvidence) : [];
}

/** Why a result that rests on these takes must not be used, if it must not. */
export function distrustIn(takes: Evidence[]): string | undefined {
  const reasons = [...new Set(takes.flatMap(({ distrust = [] }) => distrust))];
  return reasons.length > 0 ? reasons.slice(0, 3).join(" ") : undefined;
}

export function factsOf({
  name,
  source,
  simulated,
  sampleRate,
  channels,
  durationMs,
}: Recording): Evidence["recording"] {
  return { name, source, simulated, sampleRate, channels, durationMs };
}

/** The step in which a take's times were found, or 0 if any were found between samples. */
export function resolutionOf({ recording, detections, resolutionMs }: Evidence): number | undefined {
  if (!recording || detections.length === 0) return resolutionMs;
  return detections.every(({ method }) => method === "edge" || method === "impulse") ? 0 : 1000 / recording.sampleRate;
}
