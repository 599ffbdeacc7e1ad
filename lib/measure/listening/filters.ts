/** Filters and sums over samples. The filters are causal, and so put nothing before a sound's start. */

/** A second-order section, after Bristow-Johnson's Audio EQ Cookbook. It works in place. */
export function biquad(
  x: Float32Array,
  kind: "lowpass" | "highpass" | "bandpass",
  cyclesPerSample: number,
  q: number,
): void {
  const omega = 2 * Math.PI * cyclesPerSample;
  const [cos, alpha] = [Math.cos(omega), Math.sin(omega) / (2 * q)];
  const b0 = { lowpass: (1 - cos) / 2, highpass: (1 + cos) / 2, bandpass: alpha }[kind] / (1 + alpha);
  const b1 = { lowpass: 2, highpass: -2, bandpass: 0 }[kind] * b0;
  const b2 = kind === "bandpass" ? -b0 : b0;
  const a1 = (-2 * cos) / (1 + alpha);
  const a2 = (1 - alpha) / (1 + alpha);
  for (let i = 0, s1 = 0, s2 = 0; i < x.length; i++) {
    // The constant keeps digital silence from decaying into denormal numbers, which are slow.
    const input = (x[i] ?? 0) + 1e-20;
    const output = b0 * input + s1;
    s1 = b1 * input - a1 * output + s2;
    s2 = b2 * input - a2 * output;
    x[i] = output;
  }
}

export function dot(a: Float32Array, aFirst: number, b: Float32Array, bFirst: number, count: number): number {
  // Two sums let the processor add while it multiplies.
  let even = 0;
  let odd = 0;
  let i = 0;
  for (; i + 1 < count; i += 2) {
    even += (a[aFirst + i] ?? 0) * (b[bFirst + i] ?? 0);
    odd += (a[aFirst + i + 1] ?? 0) * (b[bFirst + i + 1] ?? 0);
  }
  return even + odd + (i < count ? (a[aFirst + i] ?? 0) * (b[bFirst + i] ?? 0) : 0);
}

/**
 * The filter that leaves only what cannot be predicted in a sound, by Levinson's recursion. `floor` is the power of a
 * white noise that is imagined in the sound, so that what is weaker than that is not magnified.
 */
export function whitener(x: Float32Array, order: number, floor: number): Float64Array {
  const windowed = new Float32Array(x.length);
  for (let i = 0; i < x.length; i++) windowed[i] = (x[i] ?? 0) * (1 - ((2 * i + 1) / x.length - 1) ** 2);
  const r = Float64Array.from({ length: order + 1 }, (_, lag) => dot(windowed, 0, windowed, lag, x.length - lag));
  const a = new Float64Array(order + 1);
  a[0] = 1;
  let error = (r[0] ?? 0) * (1 + 1e-7) + (floor * x.length) / 2 + 1e-30;
  for (let m = 1; m <= order; m++) {
    let k = 0;
    for (let i = 0; i < m; i++) k -= ((a[i] ?? 0) * (r[m - i] ?? 0)) / error;
    for (let i = 0; i <= m >> 1; i++) {
      const low = a[i] ?? 0;
      const high = a[m - i] ?? 0;
      a[i] = low + k * high;
      a[m - i] = high + k * low;
    }
    error *= 1 - k * k;
  }
  return a;
}

/** The first `count` samples of the response of a whitener's inverse. */
export function inverseResponse(a: Float64Array, count: number): Float64Array {
  const h = new Float64Array(count);
  h[0] = 1;
  for (let n = 1; n < count; n++)
    for (let i = 1; i <= n && i < a.length; i++) h[n] = (h[n] ?? 0) - (a[i] ?? 0) * (h[n - i] ?? 0);
  return h;
}

/** It is silent until the filter has filled, and for up to three samples at the end. */
export function convolve(x: Float32Array, taps: Float64Array): Float32Array {
  const y = new Float32Array(x.length);
  // Four outputs at a time share each sample that is read.
  for (let n = taps.length - 1; n + 3 < x.length; n += 4) {
    let a = 0,
      b = 0,
      c = 0,
      d = 0;
    let second = x[n + 1] ?? 0,
      third = x[n + 2] ?? 0,
      fourth = x[n + 3] ?? 0;
    for (let i = 0; i < taps.length; i++) {
      const tap = taps[i] ?? 0;
      const first = x[n - i] ?? 0;
      a += tap * first;
      b += tap * second;
      c += tap * third;
      d += tap * fourth;
      fourth = third;
      third = second;
      second = first;
    }
    y[n] = a;
    y[n + 1] = b;
    y[n + 2] = c;
    y[n + 3] = d;
  }
  return y;
}

export function peakOf(x: Float32Array, from = 0, to = x.length): number {
  let peak = 0;
  for (let i = Math.max(0, from); i < to; i++) peak = Math.max(peak, Math.abs(x[i] ?? 0));
  return peak;
}

export function powerOf(x: Float32Array, from = 0, to = x.length): number {
  const first = Math.max(0, from);
  return dot(x, first, x, first, to - first) / Math.max(1, to - first);
}

/** The running sum of squares, from 0 before the first sample. */
export function energiesOf(x: Float32Array): Float64Array {
  const sums = new Float64Array(x.length + 1);
  for (let i = 0; i < x.length; i++) sums[i + 1] = (sums[i] ?? 0) + (x[i] ?? 0) ** 2;
  return sums;
}

/** Between samples, by Catmull and Rom's cubic. Outside them it is 0. */
export function sampleAt(x: Float32Array, place: number): number {
  const i = Math.floor(place);
  if (i < 1 || i + 2 >= x.length) return 0;
  const t = place - i;
  const a = x[i - 1] ?? 0;
  const b = x[i] ?? 0;
  const c = x[i + 1] ?? 0;
  const d = x[i + 2] ?? 0;
  return b + 0.5 * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)));
}
