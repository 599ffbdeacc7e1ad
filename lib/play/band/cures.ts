/** Finds the key or tempo that would spare the most notes, by rehearsing the whole band at each. */
import { counted } from "../../base/words";
import { FATES, type NoteFate } from "./trial";

export interface Change {
  transpose?: number;
  tempoPercent?: number;
}

export interface BandCure {
  change: Change;
  /** How many notes suffer without it, and with it. */
  before: number;
  left: number;
  text: string;
}

const SHIFTS = [0, ...[1, 2, 3, 4, 5, 6, 7, 12].flatMap((semitones) => [semitones, -semitones])];

const isHurt = ({ fate }: NoteFate): boolean => FATES[fate][0] === "lost" || FATES[fate][0] === "moved";

function inWords({ transpose = 0, tempoPercent }: Change, before: number, left: number): string {
  const which = left > 0 ? `${before - left} of the ${before} notes` : before > 1 ? `all ${before} notes` : "the note";
  const key =
    transpose === 0
      ? "in its written key"
      : `${counted(Math.abs(transpose), "semitone")} ${transpose > 0 ? "higher" : "lower"}`;
  return `Play it ${tempoPercent ? `at ${tempoPercent}% tempo` : key}, which cures ${which}.`;
}

/** `play` gives the fates with a change made. A change that does not even halve the trouble is no cure. */
export function findCures(
  now: Required<Change>,
  slowestPercent: number,
  fates: readonly NoteFate[],
  play: (change: Change) => Iterable<NoteFate>,
): BandCure[] {
  const [before, foldedNow] = [fates.filter(isHurt).length, fates.filter(({ fate }) => fate === "folded").length];
  const hurtBy = (change: Change, most: number): number => {
    let [count, folded] = [0, 0];
    for (const note of play(change)) {
      // A key that only trades these notes for folded ones has cured nothing.
      if ((isHurt(note) || (note.fate === "folded" && ++folded > foldedNow)) && ++count > most) break;
    }
    return count;
  };
  const best = (changes: Change[]): BandCure[] => {
    let cure: BandCure | undefined;
    for (const change of changes) {
      const most = cure ? cure.left - 1 : Math.floor(before / 2);
      const left = hurtBy(change, most);
      if (left <= most) cure = { change, before, left, text: inWords(change, before, left) };
      if (left === 0) break;
    }
    return cure ? [cure] : [];
  };
  if (before === 0) return [];
  const tempos: Change[] = [];
  for (
    let next = Math.ceil(now.tempoPercent / 5) * 5 - 5;
    next >= Math.max(slowestPercent, now.tempoPercent / 2);
    next -= 5
  )
    tempos.push({ tempoPercent: next });
  return [
    ...best(SHIFTS.filter((other) => other !== now.transpose).map((transpose) => ({ transpose }))),
    ...best(tempos),
  ];
}
