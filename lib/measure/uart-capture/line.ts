/** What every reader of a logic analyser's file is asked for, and gives. */
import type { Edge } from "../../midi/uart";
import { extent, type Numbers } from "../../base/numbers";
import { quote } from "../../base/words";
import { checkEdges } from "./edges";

export interface Wanted {
  /** Counts the channels that the file has, from 1. */
  channel: number;
  /** For a file that counts samples and does not state their rate. */
  sampleRate?: number;
}

export interface Line {
  edges: Edge[];
  /** Of all the file's channels. */
  names: string[];
  /** When the capture stopped, if the file says. */
  endMs?: number;
  sampleRate?: number;
  warnings?: string[];
}

export const listChannels = (names: string[]): string =>
  `${names
    .slice(0, 16)
    .map((name, index) => `${index + 1} is ${quote(name)}`)
    .join(", ")}${names.length > 16 ? " and so on" : ""}`;

export function chosen<T>(channels: T[], names: string[], channel: number): T {
  const one = channels[channel - 1];
  if (one !== undefined) return one;
  throw new Error(
    `There is no channel ${channel}. ${names.length > 0 ? `Of this capture's, ${listChannels(names)}.` : "This capture has none."}`,
  );
}

export function needRate(stated: number | undefined, { sampleRate }: Wanted): number {
  const rate = stated ?? sampleRate;
  if (rate === undefined)
    throw new Error("The capture counts samples, but does not state their rate. Set the sample rate in the node.");
  return rate;
}

/** An oscilloscope gives volts, so high is what lies above the middle. A level that is NaN is passed over. */
export function edgesOfLevels(levels: Numbers, timeOf: (place: number) => number): Edge[] {
  const [low, top] = extent(levels);
  const edges: Edge[] = [];
  let wasHigh = true;
  for (let place = 0; place < levels.length; place++) {
    const level = levels[place] ?? NaN;
    const high = low === top || level > (low + top) / 2;
    if (high === wasHigh || Number.isNaN(level)) continue;
    checkEdges(edges.push({ atMs: timeOf(place), high }));
    wasHigh = high;
  }
  return edges;
}
