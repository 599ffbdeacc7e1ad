/** Foretells each sample from those before it. What is already ringing can be foretold, and a new sound cannot. */

/** The weights of the `order` samples before, latest first, by Burg's method, which always gives a stable filter. */
export function fitPredictor(x: Float32Array, order: number): Float64Array {
  const [ahead, behind] = [Float64Array.from(x), Float64Array.from(x)];
  let weights = new Float64Array(order);
  for (let lag = 1; lag <= order; lag++) {
    let cross = 0;
    let power = 0;
    for (let i = lag; i < x.length; i++) {
      const forward = ahead[i] ?? 0;
      const backward = behind[i - lag] ?? 0;
      cross += forward * backward;
      power += forward * forward + backward * backward;
    }
    if (power === 0) break;
    const share = (2 * cross) / power;
    for (let i = lag; i < x.length; i++) {
      const forward = ahead[i] ?? 0;
      const backward = behind[i - lag] ?? 0;
      ahead[i] = forward - share * backward;
      behind[i - lag] = backward - share * forward;
    }
    const last = weights;
    weights = last.map((weight, k) => (k === lag - 1 ? share : weight - share * (last[lag - 2 - k] ?? 0)));
  }
  return weights;
}

function predicted(x: Float32Array, i: number, weights: Float64Array): number {
  let total = 0;
  for (let k = 0; k < weights.length; k++) total += (weights[k] ?? 0) * (x[i - 1 - k] ?? 0);
  return total;
}

/** How far each sample from `from` to just before `to` is from what the ones before it foretold. */
export function surprises(x: Float32Array, from: number, to: number, weights: Float64Array): Float64Array {
  return new Float64Array(to - from).map((_, i) => (x[from + i] ?? 0) - predicted(x, from + i, weights));
}

/** The samples from `from` to just before `to`, less how the sound before `from` would have gone on. */
export function newSound(x: Float32Array, from: number, to: number, weights: Float64Array): Float32Array {
  const old = x.slice(0, to);
  for (let i = from; i < to; i++) old[i] = predicted(old, i, weights);
  return x.slice(from, to).map((sample, i) => sample - (old[from + i] ?? 0));
}
