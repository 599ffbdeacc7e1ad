import type { Progress } from "../../base/jobs/progress";
import { counted } from "../../base/words";
import { outliersIn } from "../outliers";
import type { Doubt } from "../verdict";
import { earlierLags, farWarning, orderDoubt } from "./false-pairs";
import type { Window } from "./follow";
import { type Match, match } from "./match";
import { extraName, type Measure } from "./measures";

export interface Events {
  name: string;
  onsets: Float64Array;
  offsets: Float64Array;
}

export interface Pairing extends Partial<Window> {
  measures: Measure[];
  /** Taken from each measure that spans two tracks: one figure for all, or one for each by name. */
  baselineMs: number | Record<string, number>;
  dropFirst: boolean;
  /** Adds each measure's samples beyond twice this. */
  bufferSamples?: number;
}

export interface Count {
  paired: number;
  missed: number;
  doubled: number;
  stray: number;
}

export interface Pairs {
  /** The number of the first stimulus that is kept, from 1. */
  firstEvent: number;
  timeMs: Float64Array;
  /** NaN where a response is missing. */
  measures: Map<string, Float64Array>;
  /** By responding track. */
  counts: Map<string, Count>;
  matches: Map<string, Match>;
  /** By responding track, the numbers of the events whose pairs lie far from the rest. */
  outliers: Map<string, number[]>;
  /** These are among the warnings too. */
  doubts: Doubt[];
  warnings: string[];
}

function warningsFor(
  track: string,
  { paired, missed, doubled, stray }: Count,
  { rivalMs, isErratic, isHeldUp, isOverloaded }: Match,
): string[] {
  const faults = [
    missed > 0 && `missed ${missed} of ${paired + missed}`,
    doubled > 0 && `had ${counted(doubled, "doubled response")}`,
    stray > 0 && `had ${counted(stray, "stray event")}`,
  ].filter(Boolean);
  return [
    faults.length > 0 && `"${track}" ${faults.join(", and ")}.`,
    rivalMs !== undefined &&
      `A latency near ${Number(rivalMs.toPrecision(3))} ms fits "${track}" as well, because the stimuli are evenly spaced and an end of the take may lack an event. Set the window to say which is right.`,
    isOverloaded &&
      `"${track}" fell ever further behind and then lost responses. Their number is sure, but which they were is a guess, so its latencies may be off by an interval or more. Send more slowly.`,
    isHeldUp &&
      `"${track}" was held up for over half an interval, as by a stall or polling. Its responses were taken to be late, not lost. If that is wrong, set the window or the step.`,
    isErratic &&
      !isHeldUp &&
      `The latency of "${track}" jumps about by a large share of the interval. Check that it answers the first track, and set the window.`,
  ].filter((warning) => typeof warning === "string");
}

/** Pairs every track that a measure uses with the first track, which is the stimulus. */
export function pair(tracks: Events[], pairing: Pairing, sampleRate: number | undefined, progress?: Progress): Pairs {
  const { measures, baselineMs, dropFirst, bufferSamples } = pairing;
  const [stimulus, ...others] = tracks;
  if (!stimulus?.onsets.length)
    throw new Error(`There is nothing to pair: the first track, "${stimulus?.name ?? ""}", has no events.`);
  if (bufferSamples !== undefined && sampleRate === undefined) {
    throw new Error("Extra latency needs the sample rate, from msg.recording. Keep that property on the message.");
  }
  if (dropFirst && stimulus.onsets.length === 1)
    throw new Error(`There is nothing to pair: "${stimulus.name}" has only one event, and the first is dropped.`);
  const names = measures.map(({ name }) => name);
  const unknown = typeof baselineMs === "object" ? Object.keys(baselineMs).filter((name) => !names.includes(name)) : [];
  if (unknown.length > 0) {
    const listed = (some: string[]): string => some.map((name) => `"${name}"`).join(", ");
    throw new Error(`There is a baseline for ${listed(unknown)}, but the measures are ${listed(names)}.`);
  }
  const skipped = dropFirst ? 1 : 0;
  const pairs: Pairs = {
    firstEvent: skipped + 1,
    timeMs: stimulus.onsets.slice(skipped),
    measures: new Map(),
    counts: new Map(),
    matches: new Map(),
    outliers: new Map(),
    doubts: [],
    warnings: [],
  };

  const used = others.filter(({ name }) => measures.some(({ from, to }) => from === name || to === name));
  for (const [index, { name, onsets }] of used.entries()) {
    progress?.(index / used.length);
    // The first event is dropped after pairing, so that its response does not stray.
    const found = match(stimulus.onsets, onsets, pairing);
    const answered = found.answers.filter((answer) => answer >= 0).length;
    found.answers = found.answers.slice(skipped);
    const missed = found.answers.filter((answer) => answer < 0).length;
    const count = {
      paired: found.answers.length - missed,
      missed,
      doubled: found.doubledMs.length,
      stray: found.strayMs.length,
    };
    pairs.matches.set(name, found);
    pairs.counts.set(name, count);
    pairs.warnings.push(...warningsFor(name, count, found));
    const lags = pairs.timeMs.map((atMs, event) => (onsets[found.answers[event] ?? -1] ?? NaN) - atMs);
    const far = outliersIn(lags);
    if (far.length > 0) {
      pairs.outliers.set(
        name,
        far.map((place) => place + pairs.firstEvent),
      );
      pairs.warnings.push(farWarning(name, lags, far, pairs.firstEvent));
    }
    const hidden = pairing.earliestMs === 0 ? earlierLags(stimulus.onsets, onsets, answered) : undefined;
    const doubt = (pairing.earliestMs ?? 0) < 0 ? undefined : orderDoubt(stimulus.name, name, hidden ?? lags);
    if (doubt) {
      pairs.doubts.push(doubt);
      pairs.warnings.push(doubt.text);
    }
  }

  const timesOf = (name: string, edge: Measure["fromEdge"]): ((event: number) => number) => {
    const times = tracks.find((track) => track.name === name)?.[`${edge}s`];
    const answers = pairs.matches.get(name)?.answers;
    return (event) => times?.[answers ? (answers[event] ?? -1) : event + skipped] ?? NaN;
  };
  for (const { name, from, fromEdge, to, toEdge } of measures) {
    const [start, end] = [timesOf(from, fromEdge), timesOf(to, toEdge)];
    const lessMs =
      typeof baselineMs === "number"
        ? from === to
          ? 0
          : baselineMs
        : (new Map(Object.entries(baselineMs)).get(name) ?? 0);
    const values = pairs.timeMs.map((_, event) => end(event) - start(event) - lessMs);
    pairs.measures.set(name, values);
    if (bufferSamples === undefined || sampleRate === undefined || from === to) continue;
    pairs.measures.set(
      extraName(name),
      values.map((ms) => (ms * sampleRate) / 1000 - 2 * bufferSamples),
    );
  }
  return pairs;
}
