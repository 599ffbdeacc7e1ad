import { type Detector, framesIn, nextOver, type DetectorSetup } from "./detector";
import type { EdgeTimer } from "./edges";

/** A band-limited edge is over within this time. */
const SHARP_MS = 0.1;

const [LOW, RISEN, HIGH, FALLING, SAGGED] = [0, 1, 2, 3, 4];

/**
 * Finds a trigger line's pulses by Schultz's two thresholds. AC coupling defeats those alone: a dense train sinks
 * until its tops miss the upper one, and a long pulse sags through the lower one. So a sharp step of half the height
 * counts as an edge too, wherever it lies.
 */
export class PulseDetector implements Detector {
  private state = LOW;
  private roseAt = 0;

  constructor(
    private readonly setup: DetectorSetup,
    private readonly timeEdge: EdgeTimer,
  ) {}

  scan(x: Float32Array, from: number, to: number, origin: number): void {
    const { threshold, release, sampleRate, onsets, offsets } = this.setup;
    const lag = Math.max(2, framesIn(SHARP_MS, sampleRate));
    const sharp = Math.max(0.5, 2 * threshold);
    let { state } = this;
    for (let i = from; i < to; i++) {
      if (state === LOW) i = nextStir(x, i, to, lag, threshold, sharp);
      if (i === to) break;
      const sample = x[i] ?? 0;
      const step = sample - (x[i - lag] ?? 0);
      if (state === LOW || state === SAGGED) {
        if (step > sharp || (sample > threshold && (x[i - 1] ?? 0) <= threshold)) {
          onsets.push(origin + this.timeEdge(x, i, 1));
          this.roseAt = origin + i;
          state = sample > threshold ? HIGH : RISEN;
        } else if (state === SAGGED && step < -sharp) {
          offsets.replaceLast(origin + this.timeEdge(x, i, -1));
          state = FALLING;
        }
      } else if (state === FALLING) {
        if (sample >= (x[i - 1] ?? 0)) state = LOW;
      } else if (step < -sharp || (state === HIGH && sample < release && (x[i + lag] ?? 0) - sample >= -sharp)) {
        // A top that has sagged close to the release level rings through it just before its real edge.
        offsets.push(origin + this.timeEdge(x, i, -1));
        state = step < -sharp || sample - (x[i - 1] ?? 0) < -0.05 || (x[i - 2] ?? 0) > threshold ? FALLING : SAGGED;
      } else if (state === RISEN && sample > threshold) {
        // A second rise with no fall between shows that the first was only the end of a downward pop.
        if (origin + i - this.roseAt > 2 * lag) onsets.replaceLast(origin + this.timeEdge(x, i, 1));
        state = HIGH;
      }
    }
    this.state = state;
  }
}

/** The first place that is over the threshold or ends a sharp rise. Neither can happen among samples close to rest. */
function nextStir(x: Float32Array, from: number, to: number, lag: number, threshold: number, sharp: number): number {
  for (let i = from; i < to;) {
    i = Math.max(i, nextOver(x, i - lag, to, threshold));
    for (const end = Math.min(to, i + 4 * lag); i < end; i++) {
      const sample = x[i] ?? 0;
      if (sample > threshold || sample - (x[i - lag] ?? 0) > sharp) return i;
    }
  }
  return to;
}
