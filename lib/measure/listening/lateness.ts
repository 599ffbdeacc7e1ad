/** How late each note was, once the take's start and the sound card's clock are allowed for. */
import { clamp, extent, median, robustSd } from "../../base/numbers";
import type { Hearing } from "./notes";

/** No sound card's clock is further off than this, and an estimate less sure than that is not used. */
const [MOST_PPM, SURE_PPM] = [1000, 60];
const LEAST_NOTES = 8;

export interface Timeline {
  /** Where song time 0 lies in the take. */
  startMs: number;
  /** How fast the card's clock runs against the song's. Null if the notes cannot tell. */
  clockPpm: number | null;
}

type Point = [atMs: number, heardMs: number];

const pointsOf = (hearings: Hearing[]): Point[] =>
  hearings.flatMap(({ expected, heardMs }): Point[] => (heardMs === null ? [] : [[expected.atMs, heardMs]]));

/** The median slope between each note and the one half the take later, and its standard error. */
function driftOf(points: Point[]): { ppm: number; errorPpm: number } {
  const half = points.length >> 1;
  const slopes = points.slice(0, half).flatMap(([atMs, heardMs], index) => {
    const [laterMs = atMs, laterHeardMs = 0] = points[index + half] ?? [];
    return laterMs > atMs ? 1e6 * ((laterHeardMs - heardMs) / (laterMs - atMs) - 1) : [];
  });
  const errorPpm = points.length < LEAST_NOTES ? Infinity : (1.25 * robustSd(slopes)) / Math.sqrt(slopes.length);
  return { ppm: median(slopes), errorPpm };
}

export const lateMsOf = ({ expected, heardMs }: Hearing, { startMs, clockPpm }: Timeline): number | null =>
  heardMs === null ? null : (heardMs - startMs) / (1 + (clockPpm ?? 0) / 1e6) - expected.atMs;

/**
 * A robot's drift cannot be told from the card's, so the instrument that drifts least stands for the clock. Without
 * `startMs`, the earliest instrument stands for the song.
 */
export function timelineOf(instruments: Hearing[][], startMs?: number): Timeline {
  const [steadiest] = instruments
    .map((hearings) => driftOf(pointsOf(hearings)))
    .filter(({ errorPpm }) => errorPpm <= SURE_PPM)
    .sort((a, b) => Math.abs(a.ppm) - Math.abs(b.ppm));
  const clockPpm = steadiest ? clamp(steadiest.ppm, -MOST_PPM, MOST_PPM) : null;
  const rate = 1 + (clockPpm ?? 0) / 1e6;
  const starts = instruments.map((hearings) =>
    median(pointsOf(hearings).map(([atMs, heardMs]) => heardMs - rate * atMs)),
  );
  return { startMs: startMs ?? extent(starts)[0], clockPpm };
}
