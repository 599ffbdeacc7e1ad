/** The run that an experiment would make at a size, known before it is begun. */
import { type FactorPlan, type Size, type Trial, trialsOf, type ValuePlan } from "./plan";
import { type Config, setupOf } from "./setup";

export interface SweepPlan {
  title: string;
  factors: FactorPlan[];
  values: ValuePlan[];
  trials: Record<Size, number>;
}

/** `onward` are the nodes that the trials pass through. */
export function outlineOf(
  plan: SweepPlan,
  size: Size,
  configs: Config[],
  onward: Set<string>,
): { trials: Trial[]; fingerprint: string } {
  const trials = trialsOf(plan, size, setupOf(configs, onward, null).isReal);
  return { trials, fingerprint: setupOf(configs, onward, [plan.title, trials, []]).fingerprint };
}
