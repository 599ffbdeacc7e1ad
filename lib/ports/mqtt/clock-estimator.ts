/**
 * Follows another computer's clock from round trips. Each trip bounds the offset from above and from below, and the
 * quickest crossings each way bound it most closely. The estimate is the middle of the widest straight corridor
 * between the bounds, and the corridor's slope is the drift.
 */

interface Bound {
  atMs: number;
  offsetMs: number;
}

/** The closest bounds of a short stretch of time. */
interface Slot {
  fromMs: number;
  upper: Bound;
  lower: Bound;
}

interface Line extends Bound {
  drift: number;
  /** Half of the quickest way there and back. */
  halfWidthMs: number;
  /** How far chance may have moved it: about three standard deviations. */
  scatterMs: number;
}

/** A long memory averages best, but a time service may change a clock's rate. The longest that agrees is used. */
const WINDOWS_MS = [4000, 12_000, 30_000, 80_000, 240_000];
const LONGEST_WINDOW_MS = Math.max(...WINDOWS_MS);
const SLOT_MS = 500;
/** So many trips get a slot each, so that there is enough to fit from the start. */
const SINGLE_TRIPS = 40;
/** Two crystals commonly differ by this much. A few seconds of trips cannot show more, and are not believed if they do. */
const USUAL_DRIFT = 100e-6;
/** NTP slews each of the two clocks by up to 500 ppm. */
const MOST_DRIFT = 1200e-6;
/** The scatter is read from the gap between the closest bound and the one so many places behind it. */
const RUNNERS_UP = 4;
/** Bounds within about this share of the scatter have a say in where an edge is, and those so many times further have none. */
const [SOFTNESS, NO_SAY] = [0.6, 10];
/** Two windows disagree when they differ by this share of their scatters together. */
const DISAGREEMENT = 0.5;
/** A one-way jam moves a corridor's middle by just its added half width, so the doubt must be more than that. */
const WIDENED_DOUBT = 1.5;
const LEAST_SCATTER_MS = 0.05;
/** A trip that rules the estimate out by this much means that a clock has jumped, as after a sleep. */
const JUMP_MS = 5;

const offsetAt = (line: Line, atMs: number): number => line.offsetMs + line.drift * (atMs - line.atMs);

function corridor(slots: readonly Slot[], atMs: number, drift: number): [floorMs: number, ceilingMs: number] {
  let [floorMs, ceilingMs] = [-Infinity, Infinity];
  for (const { upper, lower } of slots) {
    ceilingMs = Math.min(ceilingMs, upper.offsetMs - drift * (upper.atMs - atMs));
    floorMs = Math.max(floorMs, lower.offsetMs - drift * (lower.atMs - atMs));
  }
  return [floorMs, ceilingMs];
}

/**
 * Where delays add up, as on a busy computer or over two Wi-Fi hops, the very quickest crossing is a fluke, and its
 * runners-up steady it. Gives each edge's offset at `atMs`, with the mean time of the bounds that it rests on.
 */
function softEdges(
  slots: readonly Slot[],
  atMs: number,
  drift: number,
  softMs: number,
): [floor: Bound, ceiling: Bound] {
  const edge = (side: "upper" | "lower", sign: number, hardMs: number): Bound => {
    let [weights, weightedMs] = [0, 0];
    for (const slot of slots) {
      const bound = slot[side];
      const behind = (sign * (bound.offsetMs - drift * (bound.atMs - atMs) - hardMs)) / softMs;
      const weight = behind < NO_SAY ? Math.exp(-behind) : 0;
      weights += weight;
      weightedMs += weight * (bound.atMs - atMs);
    }
    return { atMs: atMs + weightedMs / weights, offsetMs: hardMs - sign * softMs * Math.log(weights) };
  };
  const [floorMs, ceilingMs] = corridor(slots, atMs, drift);
  return [edge("lower", -1, floorMs), edge("upper", 1, ceilingMs)];
}

function scatterOf(slots: readonly Slot[], atMs: number, drift: number): number {
  const gapMs = (side: "upper" | "lower", sign: number): number => {
    const sorted = new Float64Array(
      slots.map(({ [side]: bound }) => sign * (bound.offsetMs - drift * (bound.atMs - atMs))),
    ).sort();
    return (sorted[Math.min(RUNNERS_UP, sorted.length - 1)] ?? 0) - (sorted[0] ?? 0);
  };
  return Math.max(LEAST_SCATTER_MS, (gapMs("upper", 1) + gapMs("lower", -1)) / 2);
}

function fit(slots: readonly Slot[], atMs: number, expectedDrift: number): Line {
  const softMs = SOFTNESS * scatterOf(slots, atMs, expectedDrift);
  // The bounds lie this thickly at the corridor's edge, so each ms of width multiplies a slope's likelihood by e to this.
  const boundsPerMs = (RUNNERS_UP * SOFTNESS) / softMs;
  // More drift widens the corridor as long as its floor rests on later bounds than its ceiling does.
  let [low, high] = [-MOST_DRIFT, MOST_DRIFT];
  while (high - low > 1e-7) {
    const drift = (low + high) / 2;
    const [floor, ceiling] = softEdges(slots, atMs, drift, softMs);
    if (boundsPerMs * (floor.atMs - ceiling.atMs) > (drift - expectedDrift) / USUAL_DRIFT ** 2) low = drift;
    else high = drift;
  }
  const [floorMs, ceilingMs] = corridor(slots, atMs, low);
  const scatterMs = scatterOf(slots, atMs, low);
  const [floor, ceiling] = softEdges(slots, atMs, low, SOFTNESS * scatterMs);
  const offsetMs = (floor.offsetMs + ceiling.offsetMs) / 2;
  const halfWidthMs = Math.abs(ceilingMs - floorMs) / 2;
  return { atMs, offsetMs, drift: low, halfWidthMs, scatterMs };
}

export class ClockEstimator {
  private slots: Slot[] = [];
  private line: Line | undefined;
  private count = 0;

  /** Since the start, or since a clock jumped. */
  get trips(): number {
    return this.count;
  }

  /** How much faster the other clock runs, as a fraction. */
  get drift(): number {
    return this.line?.drift ?? 0;
  }

  /** Holds even if one way is always slower than the other, which no round trip can show. */
  get uncertaintyMs(): number {
    return this.line ? this.line.halfWidthMs + this.line.scatterMs : Infinity;
  }

  /** A question left at `sentMs`, the other clock read `theirMs`, and the answer was back at `backMs`. */
  add(sentMs: number, theirMs: number, backMs: number): void {
    const upper = { atMs: sentMs, offsetMs: theirMs - sentMs };
    const lower = { atMs: backMs, offsetMs: theirMs - backMs };
    if (this.isRuledOut(upper, lower)) [this.slots, this.line, this.count] = [[], undefined, 0];
    const last = this.slots.at(-1);
    if (++this.count > SINGLE_TRIPS && last && backMs - last.fromMs < SLOT_MS) {
      if (upper.offsetMs < last.upper.offsetMs) last.upper = upper;
      if (lower.offsetMs > last.lower.offsetMs) last.lower = lower;
      return;
    }
    this.slots = this.slots.filter(({ fromMs }) => backMs - fromMs < LONGEST_WINDOW_MS);
    this.slots.push({ fromMs: backMs, upper, lower });
    this.refit(backMs);
  }

  /** What this computer's clock reads when the other reads `theirMs`. NaN before the first trip. */
  toLocalMs(theirMs: number): number {
    const { line } = this;
    return line ? line.atMs + (theirMs - line.offsetMs - line.atMs) / (1 + line.drift) : NaN;
  }

  private isRuledOut(upper: Bound, lower: Bound): boolean {
    if (!this.line) return false;
    const offsetMs = offsetAt(this.line, lower.atMs);
    return Math.max(offsetMs - upper.offsetMs, lower.offsetMs - offsetMs) > JUMP_MS + this.uncertaintyMs;
  }

  private refit(nowMs: number): void {
    const narrowestMs = Math.min(...this.slots.map(({ upper, lower }) => (upper.offsetMs - lower.offsetMs) / 2));
    // A corridor that a busy link has widened may be off centre, and that is no sign of a change of rate.
    let widenedMs = 0;
    const shorter: (Line & { doubtMs: number })[] = [];
    for (const windowMs of WINDOWS_MS) {
      const slots = this.slots.filter(({ fromMs }) => nowMs - fromMs < windowMs);
      const isAll = slots.length === this.slots.length;
      if (slots.length <= RUNNERS_UP && !isAll) continue;
      // Until the longest window is in use, the drift so far is too much a matter of chance to build on.
      const line = fit(slots, nowMs, isAll && windowMs < LONGEST_WINDOW_MS ? 0 : this.drift);
      const disagrees = (other: (typeof shorter)[number]): boolean =>
        Math.abs(other.offsetMs - line.offsetMs) > other.doubtMs + DISAGREEMENT * line.scatterMs;
      if (shorter.some(disagrees)) break;
      widenedMs = Math.max(widenedMs, line.halfWidthMs - narrowestMs);
      shorter.push({ ...line, doubtMs: DISAGREEMENT * line.scatterMs + WIDENED_DOUBT * widenedMs });
      if (isAll) break;
    }
    this.line = shorter.at(-1);
  }
}
