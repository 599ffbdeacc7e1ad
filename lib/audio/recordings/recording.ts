/** A recording travels in messages as this small handle. Its samples stay on disk. */
import { isRecord, quote } from "../../base/words";

/** What a look through one channel found. Full scale is 1. */
export interface Level {
  content: "events" | "noise" | "silence";
  low: number;
  high: number;
  /** Where the channel lies while nothing happens. */
  rest: number;
  /** How far its events reach from there. A lone pop that towers over them does not count. */
  height: number;
  /** The way that its events set off. */
  polarity: 1 | -1;
  /** It is a pulse train from end to end, so that `polarity` is a guess. */
  restless?: boolean;
  /** How far noise and hum reach from rest. */
  noise: number;
  clipped: boolean;
}

export interface Recording {
  type: "recording";
  name: string;
  /** Their channels are numbered in turn. */
  files: string[];
  /** Where it came from, in words for a report. */
  source: string;
  simulated: boolean;
  /** The codec that changed its samples, such as "MP3". */
  lossy?: string;
  sampleRate: number;
  channels: number;
  frames: number;
  durationMs: number;
  levels: Level[];
  warnings: string[];
  /** Changes when a file does, and `levels` are then stale. */
  stamp: string;
}

export function isRecording(value: unknown): value is Recording {
  if (!isRecord(value) || value.type !== "recording") return false;
  const { files, levels, warnings, name } = value;
  const isTexts = (list: unknown): boolean => Array.isArray(list) && list.every((item) => typeof item === "string");
  return isTexts(files) && isTexts(warnings) && Array.isArray(levels) && typeof name === "string";
}

export function needRecording(value: unknown): Recording {
  if (isRecording(value)) return value;
  throw new Error(
    `The payload must be a recording, but it is ${quote(value)}. Put an audio-capture node before this one.`,
  );
}

export const decibels = (level: number): number => 20 * Math.log10(Math.max(level, 1e-10));
