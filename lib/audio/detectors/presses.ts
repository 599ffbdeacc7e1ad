import { type Detector, framesIn, nextOver, type DetectorSetup } from "./detector";

/**
 * Schultz's rule for a force sensor: a press passes the threshold, and the next is not looked for until the rearm
 * time after the swing below the release level. A DC-coupled sensor has no such swing, so the return to half the
 * threshold stands in for it until one comes.
 */
export class PressDetector implements Detector {
  private isPressed = false;
  private awaitsSwing = false;
  private armedFrom = 0;

  constructor(private readonly setup: DetectorSetup) {}

  scan(x: Float32Array, from: number, to: number, origin: number): void {
    const { threshold, release, rearmMs, sampleRate, onsets, offsets } = this.setup;
    const rearm = framesIn(rearmMs, sampleRate);
    const letGo = Math.max(release, threshold / 2);
    for (let i = from; i < to; i++) {
      if (!this.isPressed && release < 0) i = nextOver(x, i, to, Math.min(threshold, -release));
      if (i === to) break;
      const sample = x[i] ?? 0;
      if (this.isPressed) {
        if (sample >= letGo) continue;
        this.isPressed = false;
        this.awaitsSwing = sample >= release;
        this.armedFrom = origin + i + rearm;
        offsets.push(origin + i);
      } else if (sample > threshold) {
        if (origin + i < this.armedFrom || (x[i - 1] ?? 0) > threshold) continue;
        this.isPressed = true;
        onsets.push(origin + i);
      } else if (sample < release && this.awaitsSwing) {
        this.awaitsSwing = false;
        this.armedFrom = origin + i + rearm;
        offsets.replaceLast(origin + i);
      }
    }
  }
}
