/** Straight lines through the arrival times of clocks, by least squares. */

export interface Arrival {
  /** Counts every clock that has come. */
  index: number;
  atMs: number;
}

export interface Line {
  /** The mean of the arrivals, which the line goes through. */
  centre: Arrival;
  periodMs: number;
  count: number;
  /** The sum of the squares of the indexes, from their mean. */
  spread: number;
}

export const timeOn = ({ centre, periodMs }: Line, index: number): number =>
  centre.atMs + (index - centre.index) * periodMs;

/** Needs two arrivals. */
export function fitLine(arrivals: readonly Arrival[]): Line {
  const count = arrivals.length;
  const mean = (key: keyof Arrival): number => arrivals.reduce((sum, one) => sum + one[key], 0) / count;
  const centre = { index: mean("index"), atMs: mean("atMs") };
  let [spread, product] = [0, 0];
  for (const { index, atMs } of arrivals) {
    spread += (index - centre.index) ** 2;
    product += (index - centre.index) * (atMs - centre.atMs);
  }
  return { centre, periodMs: product / spread, count, spread };
}

export interface Bend {
  /** Its place among the arrivals. */
  at: number;
  /** By how much it lessens the sum of the squared errors, in ms². */
  gain: number;
}

/** Finds where a change of tempo would best explain the arrivals, with at least `least` of them from there on. */
export function bestBend(arrivals: readonly Arrival[], line: Line, least: number): Bend {
  let best: Bend = { at: 0, gain: 0 };
  // Sums over the arrivals after the bend, of their centred index x and their error e.
  let [n, x1, x2, e1, ex] = [0, 0, 0, 0, 0];
  for (let at = arrivals.length - 1; at > 0; at--) {
    const { index, atMs } = arrivals[at] as Arrival;
    const [x, error] = [index - line.centre.index, atMs - timeOn(line, index)];
    if (n + 1 >= least) {
      // The bend adds a ramp that starts at x. Only the part of it that the line cannot mimic counts.
      const [ramp, rampByX, rampSquared] = [x1 - n * x, x2 - x * x1, x2 - 2 * x * x1 + n * x * x];
      const gain = (ex - x * e1) ** 2 / (rampSquared - ramp ** 2 / line.count - rampByX ** 2 / line.spread);
      if (gain > best.gain) best = { at, gain };
    }
    n++;
    x1 += x;
    x2 += x * x;
    e1 += error;
    ex += error * x;
  }
  return best;
}
