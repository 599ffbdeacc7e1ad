/** A band-limited signal has a value between its samples too. */
import { type Numbers, parabolaTop } from "../base/numbers";

/** How many samples to either side count. */
export const REACH = 40;

const [CUTOFF, WINDOW_SD] = [0.4, 6];

/**
 * A low-pass impulse response, `t` samples from its centre. It is symmetric, so it delays nothing. Its Gaussian window
 * leaves no ripple, which on the flat top of a 100 Hz impulse would move the peak by more than noise does.
 */
export function lowPass(t: number): number {
  const sinc = t === 0 ? 2 * CUTOFF : Math.sin(2 * Math.PI * CUTOFF * t) / (Math.PI * t);
  return sinc * Math.exp(-0.5 * (t / WINDOW_SD) ** 2);
}

function valueAt(samples: Numbers, place: number): number {
  let total = 0;
  for (let i = Math.ceil(place - REACH); i <= place + REACH; i++) total += (samples[i] ?? 0) * lowPass(i - place);
  return total;
}

/**
 * The top of the peak at `samples[index]`. Wright's parabola is the first guess. It is off by up to an eighth of a
 * sample on a sharp peak, which is no parabola, so it is fitted again to ever closer points on the band-limited curve.
 */
export function peakNear(samples: Numbers, index: number): number {
  let place = index + parabolaTop(samples[index - 1] ?? 0, samples[index] ?? 0, samples[index + 1] ?? 0);
  for (const step of [0.5, 0.1, 0.02]) {
    place +=
      step * parabolaTop(valueAt(samples, place - step), valueAt(samples, place), valueAt(samples, place + step));
  }
  return place;
}
