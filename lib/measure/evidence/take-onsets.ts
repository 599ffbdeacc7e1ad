/** A take's onsets travel with its evidence, so that its report can offer them as markers. */
import type { OnsetTrack } from "../../audio/export/markers";
import type { Recording } from "../../audio/recordings/recording";
import { type Numbers, sum } from "../../base/numbers";

export interface TakeOnsets extends Pick<Recording, "files" | "stamp"> {
  tracks: OnsetTrack[];
}

const [MOST_IN_TAKE, MOST_IN_REPORT] = [20_000, 200_000];

const countOf = (tracks: { onsets: Numbers }[]): number => sum(tracks.map(({ onsets }) => onsets.length));

/** To a microsecond. Gives nothing for a take with too many to carry. */
export function takeOnsets(
  { files, stamp }: Recording,
  tracks: { name: string; onsets: Numbers }[],
): TakeOnsets | undefined {
  if (countOf(tracks) > MOST_IN_TAKE) return undefined;
  const rounded = (onsets: Numbers): number[] => Array.from(onsets, (ms) => Math.round(1000 * ms) / 1000);
  return { files, stamp, tracks: tracks.map(({ name, onsets }) => ({ name, onsets: rounded(onsets) })) };
}

/** Keeps those of the earliest takes. */
export function withFewOnsets<T extends { onsets?: TakeOnsets }>(takes: T[]): T[] {
  let count = 0;
  return takes.map((take) =>
    take.onsets && (count += countOf(take.onsets.tracks)) > MOST_IN_REPORT ? { ...take, onsets: undefined } : take,
  );
}
