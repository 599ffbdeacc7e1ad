export interface Marker {
  /** From the start of the recording. */
  ms: number;
  label: string;
}

export const MOST_MARKERS = 100_000;
const LONGEST_LABEL = 200;

export function checkMarkerCount(count: number): void {
  if (count > MOST_MARKERS) {
    throw new Error(`There are ${count} onsets to mark, and the limit is ${MOST_MARKERS}. Split the recording.`);
  }
}

/** In order of time, each label on one line. */
export function tidied(markers: Marker[]): Marker[] {
  checkMarkerCount(markers.length);
  if (!markers.every(({ ms }) => Number.isFinite(ms))) throw new Error("A marker's time must be a number of ms.");
  return markers
    .map(({ ms, label }) => ({
      ms: Math.max(0, ms),
      // By way of UTF-8, which mends half a character.
      label: Buffer.from(label.replace(/\p{Cc}+/gu, " ").slice(0, LONGEST_LABEL)).toString(),
    }))
    .sort((a, b) => a.ms - b.ms);
}

export interface OnsetTrack {
  name: string;
  onsets: number[];
}

/** Each is labelled with its track and its number in it, as in "snare 12". */
export const markersOf = (tracks: OnsetTrack[]): Marker[] =>
  tracks.flatMap(({ name, onsets }) => onsets.map((ms, index) => ({ ms, label: `${name} ${index + 1}` })));
