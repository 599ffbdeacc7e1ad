import { type Arrival, bestBend, fitLine, type Line, timeOn } from "./line-fit";

/** Eight bars of 4/4. More would gain little, and a clock's own drift would begin to tell. */
const MOST_ARRIVALS = 768;
/** So many clocks in a row that are off the line are a new tempo, and not a hiccup. */
const PROOF = 4;
/** Clocks that were held up come in a bunch, which may be this long. */
const LONGEST_BUNCH = 24;
/** In standard deviations of the jitter. Both are tried on every clock, so they must be rare by chance. */
const [STRAY, BEND] = [4, 6.5];
/** USB carries MIDI in frames of 1 ms, so an error of this size says nothing about the tempo. */
const LEAST_JITTER_MS = 0.4;
/** The jitter is a mean over about this many clocks. */
const JITTER_MEMORY = 192;
/** A tempo is good enough to start on when it puts the notes this close, or else after two bars. */
const SURE = { withinMs: 0.5, fromArrivals: 12, byArrivals: 192 };

/**
 * Tells when the clocks to come will arrive. A slow robot needs that seconds ahead, which magnifies any error in the
 * tempo. So it fits one line to every clock since the tempo last changed, and leaves out those that were held up.
 */
export class TempoTracker {
  private arrivals: Arrival[] = [];
  private strays: Arrival[] = [];
  private line: Line | undefined;
  private recentMs: number[] = [];
  /** It begins as if a few clocks had shown 1 ms. */
  private jitter = { variance: 1, count: 4 };
  private mayJump = false;
  private lastIndex = -1;

  /** That of the latest clock. */
  get index(): number {
    return this.lastIndex;
  }

  get periodMs(): number | undefined {
    return this.line?.periodMs;
  }

  /** Whether the tempo is known well enough to play this far ahead. */
  isSure(aheadMs: number): boolean {
    const { line } = this;
    if (!line || line.count < SURE.fromArrivals) return false;
    const reach = this.lastIndex + aheadMs / line.periodMs - line.centre.index;
    return line.count >= SURE.byArrivals || (this.jitterMs * reach) / Math.sqrt(line.spread) <= SURE.withinMs;
  }

  timeOf(index: number): number {
    return this.line ? timeOn(this.line, index) : Infinity;
  }

  indexAt(atMs: number): number {
    const { line } = this;
    return line ? line.centre.index + (atMs - line.centre.atMs) / line.periodMs : -Infinity;
  }

  /** A sequencer whose clock runs while it is stopped may shift the clock's phase as it starts. */
  expectJump(): void {
    this.mayJump = true;
  }

  forget(): void {
    this.arrivals = [];
    this.strays = [];
    this.recentMs = [];
    this.line = undefined;
  }

  hear(atMs: number): void {
    const arrival = { index: ++this.lastIndex, atMs };
    const { mayJump } = this;
    this.mayJump = false;
    const errorMs = this.strayMs(arrival);
    if (errorMs !== 0 && mayJump) {
      for (const one of this.arrivals) one.atMs += errorMs;
      this.recentMs = [];
    }
    this.measureJitter(atMs);
    if (errorMs === 0 || mayJump) this.arrivals.push(arrival);
    else if (this.provesChange(arrival)) this.arrivals = this.strays.slice(-PROOF);
    else return;
    this.strays = [];
    this.refit();
  }

  private get jitterMs(): number {
    return Math.max(LEAST_JITTER_MS, Math.sqrt(this.jitter.variance));
  }

  /** How far it is from the line, or 0 if jitter explains that. */
  private strayMs({ index, atMs }: Arrival): number {
    const { line } = this;
    if (!line) return 0;
    const doubt = Math.sqrt(1 + 1 / line.count + (index - line.centre.index) ** 2 / line.spread);
    const errorMs = atMs - timeOn(line, index);
    return Math.abs(errorMs) > STRAY * this.jitterMs * doubt ? errorMs : 0;
  }

  /** At a new tempo the error grows. In a bunch that was held up, it shrinks. */
  private provesChange(arrival: Arrival): boolean {
    const count = this.strays.push(arrival);
    const first = this.strays.at(-PROOF);
    if (!first) return false;
    const [wasMs, isMs] = [first, arrival].map(({ index, atMs }) => Math.abs(atMs - this.timeOf(index)));
    return count > LONGEST_BUNCH || (isMs ?? 0) >= (wasMs ?? 0);
  }

  /** From how each gap differs from the last, which a change of tempo upsets only once. */
  private measureJitter(atMs: number): void {
    const [first, second] = this.recentMs;
    this.recentMs = [...this.recentMs.slice(-1), atMs];
    if (first === undefined || second === undefined) return;
    const variance = Math.min((atMs - 2 * second + first) ** 2 / 6, (STRAY * this.jitterMs) ** 2);
    this.jitter.count = Math.min(JITTER_MEMORY, this.jitter.count + 1);
    this.jitter.variance += (variance - this.jitter.variance) / this.jitter.count;
  }

  private refit(): void {
    this.arrivals = this.arrivals.slice(-MOST_ARRIVALS);
    if (this.arrivals.length < 2) return;
    let line = fitLine(this.arrivals);
    const bend = bestBend(this.arrivals, line, 2 * PROOF);
    if (bend.gain > (BEND * this.jitterMs) ** 2) {
      this.arrivals = this.arrivals.slice(bend.at);
      line = fitLine(this.arrivals);
    }
    // Clocks that all came at once have no tempo.
    if (line.periodMs > 1) this.line = line;
    else this.arrivals = this.arrivals.slice(-1);
  }
}
