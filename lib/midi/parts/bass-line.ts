/** What makes a line the bass: a program or a name, or else that it lies under everything else, one note at a time. */
import { meanPitch, type Note, TOGETHER_MS } from "./notes";

/** G3, the octave of a bass guitar's top string. Bass lines seldom go higher. */
export const HIGHEST_BASS_NOTE = 55;
/** A line that lies above E3 on average is a tenor. */
export const HIGHEST_BASS_MEAN = 52;
/** A note's neighbours are those this near, which is about a bar either way. */
const NEIGHBOURHOOD_MS = 2000;
/** A bass moves within the octave above its low notes. What is higher is another voice, heard while the bass rests. */
const COMPASS = 12;

export const isBassProgram = (program: number): boolean => program >= 32 && program <= 39;
export const isGuitarProgram = (program: number): boolean => program >= 24 && program <= 31;

const BASS_NAME = /bass(?!oon|et)|\b(bas|bajo|baixo|basgitaa?r|contrabajo)\b|бас|ベース/i;
const OTHER_THAN_BASS = /drum|\bdr\b|kick|trommel/i;
export const isBassName = (name: string): boolean => BASS_NAME.test(name) && !OTHER_THAN_BASS.test(name);

/** The notes that are the lowest sound as they start. */
function bottomNotes<N extends Note>(notes: readonly N[]): N[] {
  const bottom: N[] = [];
  for (const note of notes) {
    if (note.pitch > HIGHEST_BASS_NOTE) continue;
    const last = bottom.at(-1);
    if (last && note.atMs - last.atMs < TOGETHER_MS) {
      if (note.pitch < last.pitch) bottom[bottom.length - 1] = note;
      continue;
    }
    // A legato note rings a little way into the next.
    const isCovered = last && last.pitch < note.pitch && last.endMs - note.atMs > (note.endMs - note.atMs) / 2;
    if (!isCovered) bottom.push(note);
  }
  return bottom;
}

/** The bass line of notes in playing order: one note at a time, from the bottom of the texture. */
export function lowLine<N extends Note>(notes: readonly N[]): N[] {
  const bottom = bottomNotes(notes);
  let [from, to] = [0, 0];
  return bottom.filter(({ atMs, pitch }) => {
    while ((bottom[from]?.atMs ?? Infinity) < atMs - NEIGHBOURHOOD_MS) from++;
    while ((bottom[to]?.atMs ?? Infinity) <= atMs + NEIGHBOURHOOD_MS) to++;
    const farBelow = bottom.slice(from, to).filter((other) => other.pitch < pitch - COMPASS).length;
    return farBelow < (to - from) / 4;
  });
}

/** From 0 to 1: how much of a song's low line these notes play, and how little else. A doubling in unison counts. */
export function bassLikeness(notes: readonly Note[], line: readonly Note[]): number {
  let [at, shared] = [0, 0];
  for (const { atMs, pitch } of notes) {
    at = firstAfter(line, atMs - TOGETHER_MS, at);
    const low = line[at];
    if (!low || low.atMs > atMs + TOGETHER_MS || low.pitch !== pitch) continue;
    shared++;
    at++;
  }
  return (2 * shared) / (notes.length + line.length);
}

/** Whether the rest of a part is a tune well above its low line, and not only that line's octaves and fifths. */
export function isTuneAbove(rest: readonly Note[], line: readonly Note[]): boolean {
  const independent = rest.filter(({ atMs, pitch }) => {
    const low = line[firstAfter(line, atMs - TOGETHER_MS, 0)];
    return !low || low.atMs > atMs + TOGETHER_MS || ![0, 7].includes((pitch - low.pitch) % 12);
  });
  return independent.length > line.length / 5 && meanPitch(independent) - meanPitch(line) > COMPASS;
}

function firstAfter(line: readonly Note[], atMs: number, start: number): number {
  let [from, to] = [start, line.length];
  while (from < to) {
    const middle = (from + to) >> 1;
    if ((line[middle]?.atMs ?? Infinity) < atMs) from = middle + 1;
    else to = middle;
  }
  return from;
}
