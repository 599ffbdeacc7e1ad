/** Least squares for Hayward's curve, `scaleMs * d ** exponent + squareMs * d ** 2`. */
import type { PanCurve } from "../../profiles/string-profile";

export interface Sample {
  distance: number;
  meanMs: number;
  /** How many trials the mean is of. */
  n: number;
}

/** At 2 the two terms would be one. */
const [LEAST_EXPONENT, MOST_EXPONENT] = [0.01, 1.9];
const GRID = 10;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** With the exponent given, the rest is linear. Neither term may be negative, so a longer move never takes less time. */
function solve(samples: Sample[], exponent: number): { pan: PanCurve; explained: number } {
  let [pp, pq, qq, py, qy] = [0, 0, 0, 0, 0];
  for (const { distance, meanMs, n } of samples) {
    const [p, q] = [distance ** exponent, distance ** 2];
    pp += n * p * p;
    pq += n * p * q;
    qq += n * q * q;
    py += n * p * meanMs;
    qy += n * q * meanMs;
  }
  const determinant = pp * qq - pq * pq;
  let [scaleMs, squareMs] = [(py * qq - qy * pq) / determinant, (qy * pp - py * pq) / determinant];
  if (!(squareMs >= 0 && determinant > 1e-12 * pp * qq)) [scaleMs, squareMs] = [Math.max(0, py / pp), 0];
  else if (scaleMs < 0) [scaleMs, squareMs] = [0, Math.max(0, qy / qq)];
  return { pan: { scaleMs, exponent, squareMs }, explained: scaleMs * py + squareMs * qy };
}

/** Searches the exponent alone, on a grid and then by golden section, so it needs no starting guess. */
export function fitCurve(samples: Sample[]): PanCurve {
  const merit = (exponent: number): number => solve(samples, exponent).explained;
  const step = (MOST_EXPONENT - LEAST_EXPONENT) / GRID;
  const merits = Array.from({ length: GRID + 1 }, (_, i) => merit(LEAST_EXPONENT + i * step));
  const best = LEAST_EXPONENT + merits.indexOf(Math.max(...merits)) * step;
  let [low, high] = [Math.max(LEAST_EXPONENT, best - step), Math.min(MOST_EXPONENT, best + step)];
  while (high - low > 1e-7) {
    const [left, right] = [high - GOLDEN * (high - low), low + GOLDEN * (high - low)];
    if (merit(left) > merit(right)) high = right;
    else low = left;
  }
  return solve(samples, (low + high) / 2).pan;
}
