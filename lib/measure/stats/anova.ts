/** Repeated-measures ANOVA on each trial's mean in each condition, with every factor within trials. */
import { mean, sum } from "../../base/numbers";
import { counted } from "../../base/words";
import { roundingAt } from "./describe";
import { type Design, effectsOf, nameOf, type Unfitted } from "./design";
import { upperF } from "./distributions";

export interface Anova {
  trials: number;
  /** Those that lack a condition. */
  trialsLeftOut: number;
  /** `ges` is generalised eta squared (Olejnik and Algina, 2003). */
  effects: {
    effect: string;
    df: [number, number];
    F: number | null;
    p: number | null;
    ges: number | null;
    reason?: string;
  }[];
}

/** The sum of squares of one effect in a complete table: average over the other axes, and centre along its own. */
function squaresOf(table: Float64Array, sizes: number[], axes: number[]): number {
  const part = table.slice();
  let stride = 1;
  sizes.forEach((size, axis) => {
    for (let start = 0; start < part.length; start++) {
      if (Math.floor(start / stride) % size !== 0) continue;
      const line = Array.from({ length: size }, (_, i) => start + i * stride);
      const centre = mean(line.map((at) => part[at] ?? 0));
      for (const at of line) part[at] = axes.includes(axis) ? (part[at] ?? 0) - centre : centre;
    }
    stride *= size;
  });
  return sum(part.map((value) => value * value));
}

export function repeatedMeasures(design: Design): Anova | Unfitted {
  const sizes = design.factors.map(({ levels }) => levels.length);
  const conditions = sizes.reduce((product, size) => product * size, 1);
  if (design.cells.length < conditions) {
    return {
      reason: `it needs every combination of the factors, and ${design.cells.length} of ${conditions} have values`,
    };
  }
  const byTrial = new Map<number, Map<number, number>>();
  for (const { levels, trials } of design.cells) {
    const place = levels.reduceRight((at, level, factor) => at * (sizes[factor] ?? 0) + level, 0);
    for (const one of trials)
      byTrial.set(one.trial, (byTrial.get(one.trial) ?? new Map<number, number>()).set(place, one.mean));
  }
  const whole = [...byTrial.values()].filter(({ size }) => size === conditions);
  if (whole.length < 2)
    return {
      reason: `it needs 2 trials that each have every condition, and has ${counted(whole.length, "such trial")}`,
    };

  const table = new Float64Array(conditions * whole.length).map(
    (_, at) => whole[Math.floor(at / conditions)]?.get(at % conditions) ?? 0,
  );
  const [axes, trial] = [[...sizes, whole.length], sizes.length];
  const effects = effectsOf(sizes.length).map((effect) => ({
    effect,
    squares: squaresOf(table, axes, effect),
    error: squaresOf(table, axes, [...effect, trial]),
  }));
  const allError = squaresOf(table, axes, [trial]) + sum(effects.map(({ error }) => error));
  const rounding = sum(table.map((value) => (roundingAt(value) / 10) ** 2));
  return {
    trials: whole.length,
    trialsLeftOut: byTrial.size - whole.length,
    effects: effects.map(({ effect, squares, error }) => {
      const df = effect.reduce((product, factor) => product * ((sizes[factor] ?? 0) - 1), 1);
      const about = { effect: nameOf(design, effect), df: [df, df * (whole.length - 1)] as [number, number] };
      if (error <= rounding)
        return {
          ...about,
          F: null,
          p: null,
          ges: null,
          reason: "it is the same in every trial, so there is no variance",
        };
      const F = (squares / error) * (whole.length - 1);
      return { ...about, F, p: upperF(F, ...about.df), ges: squares / (squares + allError) };
    }),
  };
}
