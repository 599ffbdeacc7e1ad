/** Splits the time from a note-on to its sound into a velocity's share, a key's share and the sound card's drift. */
import { groupBy } from "../../../base/lists";
import { mean, median, robustSd, sum, upTo } from "../../../base/numbers";

export interface Timed {
  note: number;
  velocity: number;
  sendMs: number;
  /** From the note-on to the sound's place in the take. It holds an unknown constant. */
  ms: number;
}

export interface LatencyFit {
  /** With the unknown constant, for the average key. */
  byVelocity: Map<number, number>;
  byKey: Map<number, number>;
  /** How much later each ms of the take is heard. */
  drift: number;
}

const ROUNDS = 20;
const FOLDS = 10;
/** A sound further from the fit than this many SDs, and this many ms, was another sound or a bounce. */
const [OUTLIER_SDS, OUTLIER_MS] = [4, 4];

/** NaN for a key or a velocity that the fit has not met. */
export const errorMsOf = ({ byVelocity, byKey, drift }: LatencyFit, { note, velocity, sendMs, ms }: Timed): number =>
  ms - (byVelocity.get(velocity) ?? NaN) - (byKey.get(note) ?? NaN) - drift * sendMs;

/** Fits each share in turn to what the others leave. With medians this is Tukey's median polish. */
function backfit(trials: Timed[], middle: (values: number[]) => number): LatencyFit {
  const [velocities, keys] = [groupBy(trials, (one) => one.velocity), groupBy(trials, (one) => one.note)];
  const zeros = (groups: Map<number, Timed[]>): Map<number, number> => new Map([...groups.keys()].map((at) => [at, 0]));
  const fit = { byVelocity: zeros(velocities), byKey: zeros(keys), drift: 0 };
  const improve = (shares: Map<number, number>, groups: Map<number, Timed[]>): void => {
    for (const [at, own] of groups)
      shares.set(at, (shares.get(at) ?? 0) + middle(own.map((one) => errorMsOf(fit, one))));
  };
  const middleMs = mean(trials.map(({ sendMs }) => sendMs));
  const spread = sum(trials.map(({ sendMs }) => (sendMs - middleMs) ** 2));
  for (let round = 0; round < ROUNDS; round++) {
    improve(fit.byVelocity, velocities);
    improve(fit.byKey, keys);
    const limitMs = Math.max(OUTLIER_MS, OUTLIER_SDS * robustSd(trials.map((one) => errorMsOf(fit, one))));
    const pull = (one: Timed): number => Math.max(-limitMs, Math.min(limitMs, errorMsOf(fit, one)));
    fit.drift += sum(trials.map((one) => (one.sendMs - middleMs) * pull(one))) / spread || 0;
  }
  improve(fit.byVelocity, velocities);
  const averageMs = mean([...fit.byKey.values()]);
  for (const [note, ms] of fit.byKey) fit.byKey.set(note, ms - averageMs);
  for (const [velocity, ms] of fit.byVelocity) fit.byVelocity.set(velocity, ms + averageMs);
  return fit;
}

/** `limitMs` is how far from the fit a sound may be, and still be the strike's own. */
export function fitLatencies(trials: Timed[]): LatencyFit & { limitMs: number; scatterMs: number } {
  const rough = backfit(trials, median);
  const scatterMs = robustSd(trials.map((one) => errorMsOf(rough, one)));
  const limitMs = Math.max(OUTLIER_MS, OUTLIER_SDS * scatterMs);
  const kept = trials.filter((one) => Math.abs(errorMsOf(rough, one)) <= limitMs);
  return { ...backfit(kept, mean), limitMs, scatterMs };
}

/** Each trial's error by a fit to nine tenths of the trials, without it. Outliers count. */
export function heldOutErrorsMs(trials: Timed[]): number[] {
  const fits = upTo(FOLDS).map((fold) => fitLatencies(trials.filter((_, index) => index % FOLDS !== fold)));
  return trials.map((trial, index) => {
    const fit = fits[index % FOLDS];
    return fit ? errorMsOf(fit, trial) : NaN;
  });
}
