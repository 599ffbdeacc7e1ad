import { decibels, type Level } from "../../audio/recordings/recording";
import type { Meter } from "./state";

const CLIPPING = 0.999;
const QUIET_DB = -40;
const FLOOR_DB = -120;

/** `whole` is known once a take is over. Until then, a low peak may be only the gap between two events. */
export function meterOf(peak: number, whole?: Level): Meter {
  const peakDb = Math.max(FLOOR_DB, Number(decibels(peak).toFixed(1)));
  if (whole ? whole.clipped : peak >= CLIPPING) return { peakDb, state: "clipped" };
  if (whole && whole.content !== "events") return { peakDb, state: whole.content === "noise" ? "noise" : "silent" };
  return { peakDb, state: peakDb < QUIET_DB ? "quiet" : "good" };
}
