/** Which notes a listener would miss most. */

export interface WrittenNote {
  readonly note: number;
  readonly startMs: number;
  /** Infinity until the note-off has come. */
  endMs: number;
  readonly isDownbeat: boolean;
}

/** Notes that start this close together are heard as one chord. */
export const CHORD_MS = 30;
/** A note that has been held for longer has faded, or has lost its note-off. */
export const HEARD_FOR_MS = 2000;

const WEIGHT = { melody: 12, bass: 10, topOfChord: 7, footOfChord: 6, downbeat: 3 };
const KICKS = [35, 36];
const SNARES = [38, 40];

/** The melody is the highest note that sounds, and the bass the lowest. `others` are the notes around it. */
export function importanceOfPitch(written: WrittenNote, others: Iterable<WrittenNote>): number {
  let [isTop, isFoot, isMelody, isBass] = [true, true, true, true];
  for (const { note, startMs, endMs } of others) {
    const sinceMs = written.startMs - startMs;
    if (sinceMs < -CHORD_MS) break;
    const isInChord = sinceMs <= CHORD_MS;
    if (!isInChord && (sinceMs > HEARD_FOR_MS || endMs <= written.startMs + CHORD_MS)) continue;
    isMelody &&= note <= written.note;
    isBass &&= note >= written.note;
    isTop &&= !isInChord || note <= written.note;
    isFoot &&= !isInChord || note >= written.note;
  }
  const inner = isTop ? WEIGHT.topOfChord : isFoot ? WEIGHT.footOfChord : 0;
  return (isMelody ? WEIGHT.melody : isBass ? WEIGHT.bass : inner) + (written.isDownbeat ? WEIGHT.downbeat : 0);
}

/** The kick and the snare carry the beat. Of the rest, one that has its own drum comes first. */
export function importanceOfDrum({ note, isDownbeat }: WrittenNote, hasOwnDrum: boolean): number {
  const weight = KICKS.includes(note) ? WEIGHT.melody : SNARES.includes(note) ? WEIGHT.bass : 0;
  return weight + Number(hasOwnDrum) + (isDownbeat ? WEIGHT.downbeat : 0);
}
