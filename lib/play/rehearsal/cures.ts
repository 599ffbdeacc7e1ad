/** Finds the smallest changes that cure a song, by rehearsing each. */
import { type BassNote, isLost, type Part, playBass } from "./bass";
import { playDrums } from "./drums";
import type { ShowSetup } from "./show-setup";

/** The settings to use, by their names on `midi-player` and `mechbass-dispatch`. */
export type Change = { transpose: number } | { tempoPercent: number } | { lookaheadMs: number; rescue: true };

export interface Cure {
  part: "bass" | "drums";
  change: Change;
  /** How many notes or hits suffer without it, and with it. */
  before: number;
  left: number;
}

/** What fits inside DrumBot's wait, and so costs the ensemble nothing. */
const FREE_LOOKAHEAD_MS = 1500;
const SHIFTS = [1, 2, 3, 4, 5, 6, 7, 12].flatMap((semitones) => [semitones, -semitones]);

function transpositions({ transpose }: ShowSetup): Change[] {
  return [0, ...SHIFTS].filter((other) => other !== transpose).map((other) => ({ transpose: other }));
}

/** In steps of 5%, down to half speed. */
function slowerTempos({ tempoPercent: now }: ShowSetup): Change[] {
  const changes = [];
  for (let next = Math.ceil(now / 5) * 5 - 5; next >= Math.max(10, now / 2); next -= 5) {
    changes.push({ tempoPercent: next });
  }
  return changes;
}

/** The first change that leaves the least. One that does not even halve the trouble is no cure. */
function best(part: Cure["part"], before: number, changes: Change[], count: Count): Cure[] {
  let cure: Cure | undefined;
  for (const change of before > 0 ? changes : []) {
    const most = cure ? cure.left - 1 : Math.floor(before / 2);
    const left = count(change, most);
    if (left <= most) cure = { part, change, before, left };
    if (left === 0) break;
  }
  return cure ? [cure] : [];
}

/** It may stop counting once it is past `most`. */
type Count = (change: Change, most: number) => number;

export function bassCures(part: Part, show: ShowSetup, notes: readonly BassNote[]): Cure[] {
  const isHurt = (note: BassNote): boolean => isLost(note) || note.rescued;
  const foldedNow = notes.filter(({ folded }) => folded).length;
  const hurt: Count = (change, most) => {
    let [count, folded] = [0, 0];
    for (const note of playBass(part, { ...show, ...change })) {
      // A key that only trades rescued notes for folded ones has cured nothing.
      if (isHurt(note) || (note.folded && ++folded > foldedNow)) count++;
      if (count > most) break;
    }
    return count;
  };
  const lost: Count = (change) =>
    [...playBass(part, { ...show, strings: { ...show.strings, ...change } })].filter(isLost).length;

  const { lookaheadMs = 0, rescue } = show.strings;
  const planning = { lookaheadMs: Math.max(lookaheadMs, FREE_LOOKAHEAD_MS), rescue: true } as const;
  const isPlanning = rescue && lookaheadMs >= FREE_LOOKAHEAD_MS;
  const before = notes.filter(isHurt).length;
  return [
    ...best("bass", notes.filter(isLost).length, isPlanning ? [] : [planning], lost),
    ...best("bass", before, transpositions(show), hurt),
    ...best("bass", before, slowerTempos(show), hurt),
  ];
}

export function drumCures(part: Part, show: ShowSetup, before: number): Cure[] {
  const count: Count = (change) => playDrums(part, { ...show, ...change }).filter(({ tooClose }) => tooClose).length;
  return best("drums", before, slowerTempos(show), count);
}
