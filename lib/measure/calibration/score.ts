/** The notes that a calibration or a straddle test plays, and when. */
import { longestPanMs, panMs, type StringProfile } from "../../profiles/string-profile";
import { upTo } from "../../base/numbers";
import { isRecord, quote } from "../../base/words";

export const PATTERNS = ["moves", "straddle", "steady"] as const;
export const MOVE_SETS = ["quick", "all"] as const;
export type Pattern = (typeof PATTERNS)[number];

export interface ScoreNote {
  /** From the message that began the score. */
  atMs: number;
  /** Until the next note. */
  gapMs: number;
  /** The first note leaves a fret that nobody knows. */
  from?: number;
  to: number;
  /** False for a note that only places the carriage or marks time. */
  isMeasured: boolean;
}

export interface Score {
  pattern: Pattern;
  instrument: StringProfile;
  /** From 1. */
  string: number;
  notes: ScoreNote[];
  /** What the other instrument plays with each note, and how long after the last note it may still sound. */
  partner?: { channel: number; note: number };
  tailMs?: number;
}

export interface ScorePlan {
  pattern: Pattern;
  string: number;
  moves: (typeof MOVE_SETS)[number];
  /** Which of `parts` equal shares of the moves to play, from 1. */
  part: number;
  parts: number;
  /** Of steady notes. */
  count: number;
  /** How much slower than its profile the robot may be, and still end each move before the next. */
  allowPercent: number;
  restMs: number;
}

/** Notes are handed over this far ahead, so that a stall of the flow moves none. */
export const LEAD_MS = 400;
/** Repeated notes at each end of a take. */
const COUNT_IN = 4;
const MOVES_PER_REPEAT = 4;

/** Uneven gaps let the clicks fit the score in one place only. Squares modulo a prime have no short period. */
const unevenMs = (index: number): number => ((index * index * 37 + index * 11) % 101) * 0.9;

const straddle = (frets: number): number[] => [0, ...upTo(frets).flatMap((fret) => [fret + 1, 0])];

/** The straddle has no short moves, because frets are widest at the nut, so some are added at the top. */
function quickRoute(frets: number): number[] {
  const near = [1, 3, 6].filter((step) => step < frets).flatMap((step) => [frets - step, frets]);
  return [...straddle(frets).slice(0, -1), ...near, 0];
}

/** A walk that makes every move between two frets exactly once. */
function wholeRoute(frets: number): number[] {
  const up = upTo(frets).flatMap((low) => [...upTo(frets - low - 1).flatMap((i) => [frets - i, low]), low + 1]);
  return [0, ...up, ...upTo(frets).reverse()];
}

function routeOf(frets: number, { pattern, moves, part, parts, count }: ScorePlan): number[] {
  if (pattern === "steady") return upTo(count + 1).map(() => 0);
  if (frets < 1) throw new Error("This instrument has no frets, so it has no moves to play.");
  if (pattern === "straddle") return [0, ...straddle(frets)];
  if (part > parts) throw new Error(`There is no part ${part} of ${parts}.`);
  const all = moves === "quick" ? quickRoute(frets) : wholeRoute(frets);
  const edge = (share: number): number => Math.floor((share * (all.length - 1)) / parts);
  return all
    .slice(edge(part - 1), edge(part) + 1)
    .flatMap((fret, index) => (index % MOVES_PER_REPEAT === 0 ? [fret, fret] : [fret]));
}

/** Every score ends on the open string, where a dispatcher that has just started expects the carriage. */
export function scoreOf(instrument: StringProfile, plan: ScorePlan): Score {
  const { pattern, string, allowPercent, restMs } = plan;
  if (string > instrument.strings.length) throw new Error(`${instrument.name} has no string ${string}.`);
  const [first = 0, ...route] = routeOf(instrument.frets, plan);
  const marking = (to: number, count: number): Pick<ScoreNote, "to" | "isMeasured">[] =>
    upTo(count).map(() => ({ to, isMeasured: false }));
  const countIn = pattern === "steady" ? 0 : COUNT_IN;
  const steps = [
    ...marking(first, Math.max(1, countIn)),
    ...route.map((to) => ({ to, isMeasured: true })),
    ...marking(0, countIn),
  ].map((step, index, all) => ({ ...step, from: all[index - 1]?.to }));

  const expected = steps.map(({ from, to }) =>
    from === undefined ? longestPanMs(instrument) : panMs(instrument, from, to),
  );
  let atMs = LEAD_MS;
  const notes = steps.map((step, index) => {
    // A dispatcher makes a move before its note is due, and a bare robot after it.
    const moveMs = Math.max(expected[index] ?? 0, pattern === "straddle" ? (expected[index + 1] ?? 0) : 0);
    const note = { ...step, atMs, gapMs: moveMs * (1 + allowPercent / 100) + restMs + unevenMs(index) };
    atMs += note.gapMs;
    return note;
  });
  return { pattern, instrument, string, notes };
}

export function needScore(value: unknown): Score {
  const isNote = (note: unknown): boolean => isRecord(note) && [note.atMs, note.gapMs, note.to].every(Number.isFinite);
  if (isRecord(value) && isRecord(value.instrument) && Array.isArray(value.notes) && value.notes.every(isNote))
    return value as unknown as Score;
  throw new Error(`msg.score must say what was played, but it is ${quote(value)}. Play the notes with test-notes.`);
}
