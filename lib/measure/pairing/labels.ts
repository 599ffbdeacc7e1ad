/**
 * Reads Audacity's exported labels as events. Each line has a start and an end in seconds and a text, with tabs between.
 * A line that begins with a backslash has the frequencies of the label before it. Tracks follow one another unmarked.
 */
import { quote } from "../../base/words";
import type { Events } from "./pair";

export const LABELS_LIMIT_BYTES = 8 * 2 ** 20;
const MOST_TRACKS = 8;

const TIME = String.raw`"?(-?\d{1,9}(?:[.,]\d{1,20})?)"? {0,9}`;
const LABEL = new RegExp(`^ {0,9}${TIME}\\t {0,9}${TIME}(?:\\t(.*))?$`);

interface Label {
  startMs: number;
  endMs: number;
  text: string;
  /** The text without the number that Audacity's analysers, and people, put after it. */
  name: string;
}

const toMs = (seconds: string): number => Number(`${seconds.replace(",", ".")}e3`);
const isPassedOver = (line: string): boolean => /^\s*($|"?\\)/.test(line);

/** A title or a Markdown fence becomes a blank line, if it is around labels that are exactly as Audacity writes them. */
function linesOf(text: string): string[] {
  const lines = text.replace(/^\uFEFF+/, "").split(/\r\r?\n?|\n/);
  const first = lines.findIndex((line) => /^(\d+[.,]\d{6}\t){2}/.test(line));
  const isTitled = first > 0 && lines.slice(0, first).every((line) => !LABEL.test(line) && !line.trim().includes("\t"));
  return isTitled ? lines.map((line, index) => (index < first || line.startsWith("```") ? "" : line)) : lines;
}

/** Other files have two numbers to a line as well, so it takes no header, and six decimals, a point label or a text. */
export function isLabels(text: string): boolean {
  const lines = linesOf(text.slice(0, 5000)).filter((line) => !isPassedOver(line));
  const labels = lines.flatMap((line) => {
    const [, start, end = "", name = ""] = LABEL.exec(line) ?? [];
    if (start === undefined || toMs(end) < toMs(start)) return [];
    return /[.,]\d{6}$/.test(start) || start === end || /\p{L}/u.test(name) ? [line] : [];
  });
  return /^[ "]*-?\d/.test(lines[0] ?? "") && labels.length > Math.max(1, lines.length / 2);
}

function labelsIn(text: string): Label[] {
  return linesOf(text).flatMap((line, index) => {
    if (isPassedOver(line)) return [];
    const [, start, end = "", written = ""] = LABEL.exec(line) ?? [];
    if (start === undefined || toMs(end) < toMs(start)) {
      throw new Error(
        `Line ${index + 1}, ${quote(line)}, is not an Audacity label: a start and an end in seconds and a text, with tabs between.`,
      );
    }
    const plain = written.slice(0, 60).replace(/\s+/g, " ").replaceAll('"', "").trim().toLowerCase();
    return [{ startMs: toMs(start), endMs: toMs(end), text: plain, name: plain.replace(/[ #_-]*\d+$/, "") }];
  });
}

function gathered(labels: Label[], keyOf: (label: Label, index: number) => string): [string, Label[]][] {
  const tracks = new Map<string, Label[]>();
  labels.forEach((label, index) => {
    const key = keyOf(label, index);
    if (!tracks.get(key)?.push(label)) tracks.set(key, [label]);
  });
  return [...tracks];
}

/** A new track begins where the times start again. The labels of a lone track are told apart by their texts. */
function tracksOf(labels: Label[]): [string, Label[]][] {
  let count = 1;
  const runs = gathered(labels, ({ startMs }, index) => {
    if (startMs < (labels[index - 1]?.startMs ?? -Infinity)) count++;
    return `track ${count}`;
  });
  if (runs.length > 1) {
    const names = runs.map(([, own]) => (own.every(({ name }) => name === own[0]?.name) ? own[0]?.name : ""));
    const areNamed = names.every(Boolean) && new Set(names).size === runs.length;
    return runs.map(([numbered, own], index) => [(areNamed && names[index]) || numbered, own]);
  }
  const isFew = (tracks: unknown[]): boolean => tracks.length > 1 && tracks.length <= Math.max(2, labels.length / 2);
  return (
    [gathered(labels, ({ name }) => name || "unnamed"), gathered(labels, ({ text }) => text || "unnamed")].find(
      isFew,
    ) ?? runs
  );
}

/** The first track is the stimulus. */
export function readLabels(text: string): Events[] {
  if (text.length > LABELS_LIMIT_BYTES)
    throw new Error(`The labels are larger than the limit of ${LABELS_LIMIT_BYTES / 2 ** 20} MB.`);
  const tracks = tracksOf(labelsIn(text));
  if (tracks.length > MOST_TRACKS)
    throw new Error(`The labels make ${tracks.length} tracks, and the limit is ${MOST_TRACKS}. Are they out of order?`);
  return tracks.map(([name, labels]) => ({
    name,
    onsets: Float64Array.from(labels, ({ startMs }) => startMs),
    offsets: Float64Array.from(labels, ({ endMs }) => endMs),
  }));
}

export const ONE_LABEL_TRACK =
  "These Audacity labels make one track, and a latency needs two. Put the stimuli and the responses on a label track each, or give each kind its own text.";

export function describeLabels(tracks: Events[]): string {
  const listed = tracks.map(({ name, onsets }) => `${quote(name)} (${onsets.length})`).join(", ");
  return `The events are Audacity labels, in the tracks ${listed}. The first was taken as the stimulus.`;
}
