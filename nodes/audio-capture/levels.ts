import type { NodeMessage } from "node-red";
import { decibels } from "../../lib/audio/recordings/recording";
import { clamp } from "../../lib/base/numbers";
import { minutesAndSeconds } from "../../lib/base/words";

const BARS = "▁▂▃▄▅▆▇█";
const RANGE_DB = 60;

/** A bar for each channel from -60 dBFS up, or "!" where it clips. */
export function meter(peaks: number[], elapsedMs: number): string {
  const bar = (peak: number): string =>
    peak >= 0.999
      ? "!"
      : BARS.charAt(clamp(Math.floor((1 + decibels(peak) / RANGE_DB) * BARS.length), 0, BARS.length - 1));
  return `${minutesAndSeconds(elapsedMs)} ${peaks.map(bar).join("")}`;
}

export const levelsMessage = (peaks: number[], elapsedMs: number, simulated: boolean): NodeMessage => ({
  topic: "levels",
  payload: { peaksDb: peaks.map((peak) => Number(decibels(peak).toFixed(1))), elapsedMs, simulated },
});
