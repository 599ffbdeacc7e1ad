/** Fits move times: a curve, a correction for each move, and how well both predict a trial that they have not seen. */
import { type Correction, curveMs, fretDistance, type PanCurve } from "../../profiles/string-profile";
import { mean, median, sum, upTo } from "../../base/numbers";
import { fitCurve, type Sample } from "./curve";
import { byMove, keyOf, type Move } from "./rows";

export interface HeldOut extends Move {
  /** Measured less predicted, by a fit that did not have it. */
  curveErrorMs: number;
  errorMs: number;
}

export interface Fit {
  pan: PanCurve;
  corrections: Correction[];
  /** The SD of repeats of one move, if there are enough of them. */
  scatterMs?: number;
  trials: HeldOut[];
  /** Whether one trial of every move was held out at a time, or else single moves were. */
  byRounds: boolean;
  /** Wrong detections, which the fit does not use. */
  outliers: Move[];
}

/** The trials of one move. */
interface Cell extends Sample {
  from: number;
  to: number;
  /** Summed squared differences from the mean. */
  squares: number;
}

const LEAST_DISTANCES = 4;
/** Degrees of freedom, without which scatter cannot be told from a move's own character. */
const LEAST_REPEATS = 10;
const [OUTLIER_MS, OUTLIER_SDS] = [25, 6];
const SD_PER_MAD = 1.4826;
const MOST_FOLDS = 50;

function cellOf(trials: Move[]): Cell {
  const { from = 0, to = 0 } = trials[0] ?? {};
  const meanMs = mean(trials.map(({ ms }) => ms));
  const squares = sum(trials.map(({ ms }) => (ms - meanMs) ** 2));
  return { from, to, distance: fretDistance(from, to), n: trials.length, meanMs, squares };
}

/**
 * A move's correction is its mean residual, shrunk by how much of that is likely to be scatter: empirical Bayes, with
 * both variances found from the trials. With hardly any repeats there are no corrections.
 */
function correctorOf(cells: Cell[], pan: PanCurve): { scatterMs?: number; correctionOf: (cell: Cell) => number } {
  const moving = cells.filter(({ distance }) => distance > 0);
  const repeats = sum(moving.map(({ n }) => n - 1));
  if (repeats < LEAST_REPEATS) return { correctionOf: () => 0 };
  const residualOf = ({ from, to, meanMs }: Cell): number => meanMs - curveMs(pan, from, to);
  const within = Math.max(0, sum(moving.map(({ squares }) => squares)) / repeats);
  const between = mean(moving.map((cell) => residualOf(cell) ** 2 - within / cell.n));
  return {
    scatterMs: Math.sqrt(within),
    correctionOf: (cell) => (between > 0 ? (residualOf(cell) * between) / (between + within / cell.n) : 0),
  };
}

function checkSpread(moves: Move[]): void {
  const distances = new Set(moves.map(({ from, to }) => fretDistance(from, to).toFixed(9)).filter(Number));
  if (distances.size < LEAST_DISTANCES)
    throw new Error(
      `A fit needs moves of at least ${LEAST_DISTANCES} different lengths, but there are ${distances.size}.`,
    );
}

/** A trial is wrong if it is far from the curve, unless most trials of its move agree with it, as on a sticky fret. */
function outliersOf(moves: Move[]): Set<Move> {
  const groups = [...byMove(moves).values()];
  const middles = groups.map((trials) => ({ ...cellOf(trials), meanMs: median(trials.map(({ ms }) => ms)) }));
  const limitOf = (residuals: number[]): number =>
    Math.max(OUTLIER_MS, OUTLIER_SDS * SD_PER_MAD * median(residuals.map(Math.abs)));
  let pan = fitCurve(middles);
  const residualOf = ({ from, to }: Pick<Move, "from" | "to">, ms: number): number => ms - curveMs(pan, from, to);
  // Cauchy's weights, so that a wrong trial does not draw the curve towards itself.
  for (let pass = 0; pass < 5; pass++)
    pan = fitCurve(middles.map((cell) => ({ ...cell, n: cell.n / (1 + (residualOf(cell, cell.meanMs) / 10) ** 2) })));
  const limitMs = limitOf(moves.filter(({ from, to }) => from !== to).map((move) => residualOf(move, move.ms)));
  return new Set(
    groups.flatMap((trials, index) => {
      const agreeing = new Set(trials.filter(({ ms }) => Math.abs(ms - (middles[index]?.meanMs ?? 0)) <= limitMs / 2));
      const isTrusted = agreeing.size > Math.max(1, trials.length / 2);
      return trials.filter((one) => Math.abs(residualOf(one, one.ms)) > limitMs && !(isTrusted && agreeing.has(one)));
    }),
  );
}

function modelOf(moves: Move[]): Pick<Fit, "pan" | "corrections" | "scatterMs"> {
  const cells = [...byMove(moves).values()].map(cellOf);
  const pan = fitCurve(cells);
  const { scatterMs, correctionOf } = correctorOf(cells, pan);
  const corrections = cells
    .map((cell) => ({ from: cell.from, to: cell.to, ms: Number(correctionOf(cell).toFixed(2)) }))
    .filter(({ ms }) => ms !== 0)
    .sort((a, b) => a.from - b.from || a.to - b.to);
  return { pan, corrections, scatterMs };
}

/** Leaves out one trial of every move at a time. If most moves were played only once, it leaves out moves. */
function holdOut(moves: Move[]): Pick<Fit, "trials" | "byRounds"> {
  const groups = [...byMove(moves).values()];
  const rounds = Math.floor(median(groups.filter(([first]) => first?.from !== first?.to).map(({ length }) => length)));
  const byRounds = rounds > 1;
  const folds = Math.min(byRounds ? rounds : moves.length, MOST_FOLDS);
  const foldOf = new Map((byRounds ? groups : [moves]).flatMap((group) => group.map((move, i) => [move, i % folds])));
  const trials = upTo(folds).flatMap((fold) => {
    const { pan, corrections } = modelOf(moves.filter((move) => foldOf.get(move) !== fold));
    const added = new Map(corrections.map((correction) => [keyOf(correction), correction.ms]));
    return moves
      .filter((move) => foldOf.get(move) === fold)
      .map((move) => {
        const byCurveMs = curveMs(pan, move.from, move.to);
        const correctedMs = Math.max(0, byCurveMs + (added.get(keyOf(move)) ?? 0));
        return { ...move, curveErrorMs: move.ms - byCurveMs, errorMs: move.ms - correctedMs };
      });
  });
  return { trials, byRounds };
}

export function fitMoves(all: Move[]): Fit {
  checkSpread(all);
  const outliers = outliersOf(all);
  const moves = all.filter((move) => !outliers.has(move));
  checkSpread(moves);
  return { ...modelOf(moves), ...holdOut(moves), outliers: [...outliers] };
}
