/** Finds each note of a score among the onsets of one track, though the two clocks differ and onsets go missing. */
import { firstAtLeast, median, sum, upTo } from "../../base/numbers";
import type { Count } from "../pairing/pair";
import { counted } from "../../base/words";

export interface Expected {
  atMs: number;
  /** By the profile. A note of 0 takes no move, and is an anchor. */
  moveMs: number;
}

export interface Alignment {
  /** An anchor that is sent at `t` is heard at `offsetMs + rate * t`. */
  offsetMs: number;
  rate: number;
  /** For each note, on the sound card's clock. */
  heardMs: (number | null)[];
  count: Count;
}

/** How far an anchor may scatter, and the clocks differ. */
const [ANCHOR_MS, MOST_DRIFT] = [15, 0.001];
const LEAST_ANCHORS = 4;
/** Anchors that scatter more, as on a busy computer, fit by chance more easily, so more of them must fit. */
const SEARCHES = [
  { withinMs: ANCHOR_MS, share: 0.6 },
  { withinMs: 3 * ANCHOR_MS, share: 0.85 },
];
const MOST_CLICKS_PER_NOTE = 3;
/** Anchors that are tried against every click. */
const MOST_TRIED = 24;
/** A click further than this from a note is no echo of it. */
const ECHO_MS = 120;

function nearest(clicks: Float64Array, atMs: number): number {
  const after = firstAtLeast(clicks, atMs);
  const [low = -Infinity, high = Infinity] = [clicks[after - 1], clicks[after]];
  return atMs - low <= high - atMs ? low : high;
}

type Point = [sentMs: number, heardMs: number];

/** Theil and Sen's line, which a wrong point does not move. */
function lineThrough(points: Point[]): Pick<Alignment, "offsetMs" | "rate"> {
  const slopes = points.flatMap(([x, y], i) => points.slice(i + 1).map(([x2, y2]) => (y2 - y) / (x2 - x)));
  const rate = median(slopes);
  return { rate, offsetMs: median(points.map(([x, y]) => y - rate * x)) };
}

/** Tries each click as each anchor, and keeps the reading that explains most anchors. Of equals, an echo is later. */
function findAnchors(anchorsMs: number[], clicks: Float64Array, withinMs: number): Point[] {
  const tried = anchorsMs.filter((_, index) => index % Math.ceil(anchorsMs.length / MOST_TRIED) === 0);
  let best = { offsetMs: Infinity, points: [] as Point[] };
  for (const pivotMs of tried) {
    for (const clickMs of clicks) {
      const offsetMs = clickMs - pivotMs;
      const points = anchorsMs
        .map((atMs): Point => [atMs, nearest(clicks, atMs + offsetMs)])
        .filter(
          ([atMs, heard]) => Math.abs(heard - atMs - offsetMs) <= withinMs + MOST_DRIFT * Math.abs(atMs - pivotMs),
        );
      const lead = points.length - best.points.length;
      if (lead > 0 || (lead === 0 && offsetMs < best.offsetMs)) best = { offsetMs, points };
    }
  }
  return best.points;
}

/** How much of its profile's time a move shows: about 1 on a bare robot, and about 0 behind a dispatcher. */
function findStretch(notes: Expected[], clicks: Float64Array, heardAt: (ms: number) => number): number {
  const merit = (stretch: number): number =>
    sum(
      notes.map(({ atMs, moveMs }) => {
        const dueMs = heardAt(atMs + stretch * moveMs);
        return 1 / (1 + ((nearest(clicks, dueMs) - dueMs) / ANCHOR_MS) ** 2);
      }),
    );
  const tries = upTo(201).map((step) => ({ stretch: step / 50 - 1, merit: merit(step / 50 - 1) }));
  return tries.reduce((best, one) => (one.merit > best.merit ? one : best)).stretch;
}

function anchorPoints(anchorsMs: number[], clicks: Float64Array): Point[] {
  for (const { withinMs, share } of SEARCHES) {
    const points = findAnchors(anchorsMs, clicks, withinMs);
    if (points.length >= Math.max(LEAST_ANCHORS, share * anchorsMs.length)) return points;
  }
  return [];
}

/** Finds the pattern by all its notes, if its few anchors were lost. That tells which click is which, but no move's time. */
function patternPoints(notes: Expected[], clicks: Float64Array): Point[] {
  const readings = upTo(16).map((tenths) => {
    const duesMs = notes.map(({ atMs, moveMs }) => atMs + (tenths / 10) * moveMs);
    return findAnchors(duesMs, clicks, ANCHOR_MS);
  });
  const best = readings.reduce((most, points) => (points.length > most.length ? points : most));
  return best.length >= Math.max(LEAST_ANCHORS, 0.6 * notes.length) ? best : [];
}

const tooFewAnchors = (name: string, count: number): Error =>
  new Error(
    `Too few of the ${count} repeated notes were heard in time on "${name}". Check the microphone, and that the computer is not busy. If the robot is slow, raise "Allow" or "Listen on" in test-notes.`,
  );

/** For notes that have already been told apart. See `align`. */
export function alignHeard(name: string, notes: Expected[], heardMs: (number | null)[], needsLine: boolean): Alignment {
  const pointsOf = (isUsed: (note: Expected) => boolean): Point[] =>
    notes.flatMap((note, i): Point[] =>
      isUsed(note) && typeof heardMs[i] === "number" ? [[note.atMs, heardMs[i]]] : [],
    );
  const [all, anchors] = [pointsOf(() => true), pointsOf(({ moveMs }) => moveMs === 0)];
  const isEnough = anchors.length >= LEAST_ANCHORS;
  if (needsLine && !isEnough) throw tooFewAnchors(name, notes.filter(({ moveMs }) => moveMs === 0).length);
  const count = { paired: all.length, missed: notes.length - all.length, doubled: 0, stray: 0 };
  return { ...lineThrough(isEnough ? anchors : all), heardMs, count };
}

/** `name` is the track's, for errors. With `needsLine`, times are counted from the line, so it must rest on anchors. */
export function align(name: string, notes: Expected[], clicks: Float64Array, needsLine: boolean): Alignment {
  if (clicks.length === 0)
    throw new Error(`Nothing was heard on "${name}". Check the microphone, its channel and gain, and the MIDI port.`);
  if (clicks.length > MOST_CLICKS_PER_NOTE * notes.length) {
    throw new Error(
      `"${name}" has ${clicks.length} sounds for ${counted(notes.length, "note")}. Move the microphone closer, or raise the track's threshold.`,
    );
  }
  const anchorsMs = notes.filter(({ moveMs }) => moveMs === 0).map(({ atMs }) => atMs);
  let points = anchorPoints(anchorsMs, clicks);
  if (points.length === 0 && !needsLine) points = patternPoints(notes, clicks);
  if (points.length === 0) throw tooFewAnchors(name, anchorsMs.length);
  const { offsetMs, rate } = lineThrough(points);
  const heardAt = (ms: number): number => offsetMs + rate * ms;
  const stretch = findStretch(notes, clicks, heardAt);
  const dues = notes.map(({ atMs, moveMs }) => heardAt(atMs + stretch * moveMs));
  const heardMs = dues.map((dueMs, index) => {
    const clickMs = nearest(clicks, dueMs);
    const neighbourMs = dues[index + (clickMs < dueMs ? -1 : 1)] ?? Infinity;
    const reachMs = notes[index]?.moveMs === 0 ? 3 * ANCHOR_MS : Math.min(Math.abs(neighbourMs - dueMs) / 2, 1000);
    return Math.abs(clickMs - dueMs) < reachMs ? clickMs : null;
  });

  const used = Float64Array.from(heardMs.filter((ms) => ms !== null));
  const spare = clicks.filter((ms) => ms > (dues[0] ?? 0) && nearest(used, ms) !== ms);
  const doubled = spare.filter((ms) => Math.abs(nearest(used, ms) - ms) <= ECHO_MS).length;
  const count = { paired: used.length, missed: notes.length - used.length, doubled, stray: spare.length - doubled };
  return { offsetMs, rate, heardMs, count };
}
