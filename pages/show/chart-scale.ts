const SCALES_MS = [20, 50, 100, 250, 500, 1000, 2500, 10_000, 60_000];

export interface Scale {
  /** In percent, from the top. */
  yOf: (ms: number) => number;
  ticks: { y: number; label: string }[];
}

/** The least scale that holds these times, with zero in the middle. */
export function scaleFor(timesMs: readonly number[]): Scale {
  const scaleMs = SCALES_MS.find((mostMs) => timesMs.every((ms) => Math.abs(ms) <= mostMs)) ?? 60_000;
  const yOf = (ms: number): number => 50 - (47 * ms) / scaleMs;
  const ticks = [1, 0.5, 0, -0.5, -1].map((share) => ({
    y: yOf(share * scaleMs),
    label: `${share > 0 ? "+" : share < 0 ? "−" : ""}${Math.abs(share * scaleMs)}`,
  }));
  return { yOf, ticks };
}
