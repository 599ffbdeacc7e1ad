/** A song's time as MIDI clock counts it. */
import { paceWhere } from "./bars";
import type { Pace } from "./song";

/** A beat is a quarter note (MIDI 1.0). */
export const CLOCKS_PER_BEAT = 24;
/** A song position counts sixteenth notes. */
export const CLOCKS_PER_STEP = 6;

/** A file that gives no tempo is at 120 (SMF 1.0). */
const USUAL: Pace = { atMs: 0, bars: 0, barMs: 2000, beats: 0, beatMs: 500 };

export function clocksAt(paces: readonly Pace[], songMs: number): number {
  const { atMs, beats, beatMs } = paceWhere(paces, "atMs", Math.max(0, songMs)) ?? USUAL;
  return (beats + (songMs - atMs) / beatMs) * CLOCKS_PER_BEAT;
}

export function timeOfClock(paces: readonly Pace[], clocks: number): number {
  const wanted = clocks / CLOCKS_PER_BEAT;
  const { atMs, beats, beatMs } = paceWhere(paces, "beats", Math.max(0, wanted)) ?? USUAL;
  return atMs + (wanted - beats) * beatMs;
}

/** The end of the bar in which a song ends. One that hangs over a bar line by under a sixteenth ends on that line. */
export function lastBarLineMs(paces: readonly Pace[], durationMs: number): number {
  const { atMs, bars, barMs, beatMs } = paceWhere(paces, "atMs", durationMs) ?? USUAL;
  const whole = Math.max(1, Math.ceil(bars + (durationMs - beatMs / 4 - atMs) / barMs));
  return atMs + (whole - bars) * barMs;
}
