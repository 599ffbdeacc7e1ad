/** From measured moves to a calibrated profile, with what its report needs. */
import { basename } from "node:path";
import { readSmallFile } from "../../base/files";
import { curveMs, fretDistance, longestPanMs, NO_MOVE_TIME, type StringProfile } from "../../profiles/string-profile";
import { extent, mean } from "../../base/numbers";
import { type Evidence, remark } from "../evidence/evidence";
import type { Table } from "../table/table";
import { decodeText } from "../../base/text";
import { counted } from "../../base/words";
import { type Fit, fitMoves } from "./fit";
import { AUDIBLE_MS, fitFindings, percent, shareWithin } from "./fit-findings";
import { importMoves } from "./import";
import { checkMovesCsv, MOST_MOVES, MOVES_LIMIT_BYTES } from "./limits";
import { isHeard, MEASURES, type Move, movesIn, type Row } from "./rows";
import type { CalibratedProfile } from "./store";

export type Source = { table: Table } | { path: string } | { csv: string | Uint8Array };

export interface Calibrating {
  source: Source;
  instrument: StringProfile;
  simulated: boolean;
  /** In ISO 8601. */
  at: string;
}

export interface Calibrated {
  profile: CalibratedProfile<StringProfile>;
  figures: Pick<Fit, "pan" | "scatterMs"> & {
    trials: number;
    curveLongestMs: number;
    longestMs: number;
    /** The shares of held-out trials within ±10 ms. */
    curveWithin: number;
    within: number;
  };
  /** Whether it predicts well enough to play by. */
  isGood: boolean;
  rows: Row[];
  evidence: Evidence;
}

const GOOD_SHARE = 0.9;
const LEAST_REACH = 0.8;
/** A robot whose longest move delays a note by less than this does not wait for its carriage. */
const NO_MOVE_MS = 5;
const METHOD =
  "The curve was fitted by least squares, with neither term negative. Each move's correction is its mean residual, shrunk towards zero by the share of its variance that is scatter. Held-out errors leave out one trial at a time.";

function read(
  { source, instrument }: Calibrating,
  notes: string[],
): { moves: Move[]; simulated: boolean; method: string } {
  if ("table" in source) {
    const moves = movesIn(source.table, MEASURES.move);
    if (moves.length === 0)
      throw new Error('The table has no moves. Play the pattern "moves", and time it with note-match.');
    if (moves.length > MOST_MOVES) throw new Error(`There are more than ${MOST_MOVES} moves, which is the limit.`);
    return { moves, simulated: source.table.simulated, method: "Moves timed through audio" };
  }
  const csv = "path" in source ? readSmallFile(source.path, MOVES_LIMIT_BYTES) : source.csv;
  checkMovesCsv(csv);
  const method = `Imported from ${"path" in source ? basename(source.path) : "CSV"}`;
  return { ...importMoves(typeof csv === "string" ? csv : decodeText(csv), instrument, notes), method };
}

function doubtsOf({ outliers, trials }: Fit, { frets }: StringProfile): string[] {
  const named = outliers.slice(0, 5).map(({ from, to, ms }) => `fret ${from} to ${to} in ${Math.round(ms)} ms`);
  const [, furthest] = extent(trials.map(({ from, to }) => fretDistance(from, to)));
  return [
    ...(outliers.length > 0
      ? [`Left out ${counted(outliers.length, "trial")} far from the rest, such as ${named.join(", ")}.`]
      : []),
    ...(furthest < LEAST_REACH * fretDistance(0, frets)
      ? ["No long move was measured, so the times of long moves are a guess."]
      : []),
  ];
}

/** Times in seconds that were read as ms are tiny too, but they follow a curve, where those of no move only scatter. */
function checkUnit({ pan, trials }: Fit, { frets }: StringProfile): void {
  const longestMs = curveMs(pan, 0, frets);
  if (longestMs < 1 && longestMs > 10 * mean(trials.map(({ errorMs }) => Math.abs(errorMs))) + 0.01)
    throw new Error("The moves take next to no time, yet grow with distance. Check the unit of the times.");
}

/** The fit of a robot that plucks at once, if the moves are of one. It predicts 0, so each time is its own error. */
function withoutMoves(fit: Fit, instrument: StringProfile): Fit | undefined {
  const { pan, corrections } = fit;
  const longestMs = longestPanMs({ ...instrument, plucks: "on-arrival", pan, corrections });
  if (curveMs(pan, 0, instrument.frets) >= NO_MOVE_MS || longestMs >= AUDIBLE_MS) return undefined;
  const trials = fit.trials.map((trial) => ({ ...trial, curveErrorMs: trial.ms, errorMs: trial.ms }));
  return { ...fit, pan: NO_MOVE_TIME, corrections: [], trials };
}

export function calibrate(job: Calibrating): Calibrated {
  const { instrument, at } = job;
  const warnings: string[] = [];
  const { moves, simulated, method } = read(job, warnings);
  const found = fitMoves(moves.filter(isHeard));
  if (!("table" in job.source)) checkUnit(found, instrument);
  const atOnce = withoutMoves(found, instrument);
  if (atOnce && longestPanMs(instrument) >= AUDIBLE_MS)
    warnings.push(
      `No move delayed its note, though the profile of ${instrument.name} expects that. Check that the times are of plucks, and not of the motor starting.`,
    );
  const fit = atOnce ?? found;
  const { pan, corrections, scatterMs, trials, outliers } = fit;
  const plucks = atOnce ? "at-once" : instrument.plucks && "on-arrival";
  const fitted: StringProfile = { ...instrument, ...(plucks && { plucks }), pan, corrections, uncalibrated: undefined };
  const figures = {
    pan,
    scatterMs,
    trials: trials.length,
    curveLongestMs: curveMs(pan, 0, instrument.frets),
    longestMs: longestPanMs(fitted),
    curveWithin: shareWithin(trials.map(({ curveErrorMs }) => curveErrorMs)),
    within: shareWithin(trials.map(({ errorMs }) => errorMs)),
  };
  const finding = atOnce
    ? "It plucks at once, whatever the move"
    : `The longest move takes ${figures.longestMs.toFixed(1)} ms`;
  const leftOut = outliers.length > 0 ? `, with ${outliers.length} more left out` : "";
  const summary = `${finding}, and ${percent(figures.within)} of ${trials.length} held-out trials are within ±${AUDIBLE_MS} ms${leftOut}.`;
  const rowOf = ({ from, to }: Move, measure: string, ms: number): Row => ({
    from,
    to,
    measure,
    latency: Number.isNaN(ms) ? null : ms,
  });
  return {
    profile: { ...fitted, calibration: { at, method, summary, simulated: simulated || job.simulated } },
    figures,
    isGood: figures.within * trials.length >= GOOD_SHARE * (trials.length + outliers.length),
    rows: [
      ...moves.map((move) => rowOf(move, MEASURES.move, move.ms)),
      ...trials.map((trial) => rowOf(trial, MEASURES.error, trial.errorMs)),
    ],
    evidence: remark({
      method: METHOD,
      warnings: [...warnings, ...doubtsOf(fit, instrument)],
      findings: fitFindings(fit, instrument, fitted),
    }),
  };
}
