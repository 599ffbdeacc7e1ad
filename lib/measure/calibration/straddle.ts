/** Judges and draws Hayward's straddle test (section V, figures 2 to 4). */
import { mean, median, sum } from "../../base/numbers";
import type { Findings, Plot, Point } from "../evidence/evidence";
import type { Verdict } from "../verdict";
import { factorNamed, type Table } from "../table/table";
import { byMove, isHeard, MEASURES, type Move, movesIn } from "./rows";

/** The factor that tells the two conditions apart, and its levels. */
const [FACTOR, WITH, WITHOUT] = ["compensation", "on", "off"];
/** With fewer rounds an interval's mean is mostly scatter, so the notes are judged together. */
const LEAST_ROUNDS = 3;
const LEAST_SHARE = 0.9;

interface Interval {
  from: number;
  to: number;
  /** NaN if it was never heard. */
  meanMs: number;
  sdMs: number;
}

function intervalsOf(moves: Move[]): Interval[] {
  return [...byMove(moves).values()].map((trials) => {
    const times = trials.filter(isHeard).map(({ ms }) => ms);
    const meanMs = mean(times);
    const sdMs = Math.sqrt(sum(times.map((ms) => (ms - meanMs) ** 2)) / Math.max(1, times.length - 1));
    return { from: trials[0]?.from ?? 0, to: trials[0]?.to ?? 0, meanMs, sdMs };
  });
}

const pointsOf = (moves: Move[]): Point[] =>
  intervalsOf(moves)
    .filter(({ meanMs }) => !Number.isNaN(meanMs))
    .map(({ from, to, meanMs, sdMs }) => [to - from, meanMs, sdMs]);

function verdictOf(moves: Move[], limitMs: number, condition: string): Verdict {
  const intervals = intervalsOf(moves);
  const isWithin = (ms: number): boolean => Math.abs(ms) <= limitMs;
  const byMeans = moves.length >= LEAST_ROUNDS * intervals.length;
  const judged = byMeans ? intervals.map(({ meanMs }) => meanMs) : moves.map(({ ms }) => ms);
  const within = judged.filter(isWithin).length;
  const pass = within >= (byMeans ? 1 : LEAST_SHARE) * judged.length;
  const [worst] = intervals
    .filter(({ meanMs }) => !Number.isNaN(meanMs))
    .sort((a, b) => Math.abs(b.meanMs) - Math.abs(a.meanMs));
  const sentences = [
    `${pass ? "Pass" : "Fail"}: ${condition}, ${within} of ${judged.length} ${byMeans ? "intervals have a mean" : "notes are"} within ±${limitMs} ms${byMeans ? "" : `, and ${100 * LEAST_SHARE}% must be`}.`,
    worst &&
      `The worst is fret ${worst.from} to ${worst.to}, with the string ${Math.abs(worst.meanMs).toFixed(1)} ms ${worst.meanMs < 0 ? "late" : "early"}.`,
  ];
  return { pass, text: sentences.filter(Boolean).join(" ") };
}

/** Gives nothing if the table is of another test. One with no "compensation" factor is taken to be compensated. */
export function judgeStraddle(table: Table, limitMs: number): { verdict: Verdict; findings: Findings } | undefined {
  const of = (measure: string, level: string): Move[] => movesIn(table, measure, { [FACTOR]: level });
  const compensated = of(MEASURES.apart, WITH);
  const bare = factorNamed(table, FACTOR) ? of(MEASURES.apart, WITHOUT) : [];
  if (compensated.length + bare.length === 0) return undefined;

  const across = "Frets moved: + from the open string, − back to it";
  const apart = (title: string, moves: Move[]): Plot => ({
    title,
    across,
    up: "Drum after string, ms",
    band: { aroundMs: 0, withinMs: limitMs },
    series: [{ kind: "dots", points: pointsOf(moves) }],
  });
  const drums = of(MEASURES.drum, WITH);
  const each: Plot = {
    title: "Each instrument with compensation, the sound card's latency included",
    across,
    up: "From the written note, ms",
    band: { aroundMs: median(drums.filter(isHeard).map(({ ms }) => ms)), withinMs: limitMs },
    series: [
      { name: "string", kind: "dots", points: pointsOf(of(MEASURES.string, WITH)) },
      { name: "drum", kind: "dots", points: pointsOf(drums) },
    ],
  };
  return {
    verdict:
      compensated.length > 0
        ? verdictOf(compensated, limitMs, "with compensation")
        : verdictOf(bare, limitMs, "without compensation"),
    findings: {
      heading: "The straddle",
      lead: `Each interval's mean, with a bar of one SD if it was played more than once. The green band is ±${limitMs} ms. These follow Hayward's figures 2 to 4.`,
      plots: [apart("Without compensation", bare), apart("With compensation", compensated), each],
    },
  };
}
