/** An experiment, reduced to what its models need: a count, a mean and a spread for each condition in each trial. */
import { upTo } from "../../base/numbers";

export interface Cell {
  /** A place in each factor's levels. */
  levels: number[];
  trials: { trial: number; n: number; mean: number; squares: number }[];
}

export interface Design {
  factors: { name: string; levels: string[] }[];
  cells: Cell[];
}

/** Why a model was not fitted. */
export interface Unfitted {
  reason: string;
}

/** Every combination of the factors, by their places: main effects first, as R orders them. */
export function effectsOf(factors: number): number[][] {
  return upTo(2 ** factors)
    .slice(1)
    .map((bits) => upTo(factors).filter((factor) => bits & (1 << factor)))
    .sort((a, b) => a.length - b.length);
}

export const nameOf = ({ factors }: Design, effect: number[]): string =>
  effect.map((factor) => factors[factor]?.name).join(":");
