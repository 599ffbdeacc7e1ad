/** Guitar controllers and tablature editors give each string a channel, so that it can bend alone. */
import { isBassName, isBassProgram, isGuitarProgram } from "./bass-line";
import { chordShare, entryOf, meanPitch, overlapShare } from "./notes";
import type { Voice } from "./voice";

const MOST_STRINGS = 8;
/** Two octaves of frets. */
const STRING_RANGE = 24;
/** Strings are tuned at most a fifth apart, and are played in different positions. */
const WIDEST_STEP = 12;
/** Lines that share no more than this take turns. Any more, and one doubles or accompanies the other. */
const SELDOM = 0.15;

export const joined = (voices: readonly Voice[]): Voice["notes"] =>
  voices.length === 1 && voices[0]
    ? voices[0].notes
    : voices.flatMap(({ notes }) => notes).sort((a, b) => a.atMs - b.atMs);

function fitsString({ notes }: Voice): boolean {
  const pitches = [...new Set(notes.map(({ pitch }) => pitch))];
  return Math.max(...pitches) - Math.min(...pitches) <= STRING_RANGE && chordShare(notes) < SELDOM;
}

const isBass = ({ program, source }: Voice): boolean => isBassProgram(program) || isBassName(source.name);

function areStrings(voices: readonly Voice[]): boolean {
  const [first] = voices;
  if (!first || voices.length < 2 || voices.length > MOST_STRINGS) return false;
  if (new Set(voices.map(({ channel }) => channel)).size < voices.length || !voices.every(fitsString)) return false;
  const notes = joined(voices);
  if (isBass(first)) {
    // Strings ring on under each other, but two basses that double or echo each other do so all the time.
    return voices.length > 2 ? chordShare(notes) < 2 * SELDOM : overlapShare(notes) < SELDOM;
  }
  const means = voices.map((voice) => meanPitch(voice.notes)).sort((a, b) => a - b);
  if (voices.length < 3 || means.some((mean, at) => mean - (means[at - 1] ?? mean) > WIDEST_STEP)) return false;
  return isGuitarProgram(first.program) || overlapShare(notes) < SELDOM;
}

/** "Guitar 1" and "Guitar (E string)" have one stem. */
const stemOf = (name: string): string => name.toLowerCase().replace(/\b([a-g]|strings?)\d*\b|[^\p{L}]/gu, "");

/** Voices of one family may be one instrument. */
function familyOf(voice: Voice): string {
  const { source, program, channel, isDrums } = voice;
  if (isDrums) return `${source.port} kit ${channel}`;
  if (isBass(voice)) return `${source.port} bass ${program}`;
  const stem = isGuitarProgram(program) ? stemOf(source.name) : "";
  return `${source.port} ${program} ${stem || source.track}`;
}

/** Groups voices by instrument: the strings of one guitar, the tracks of one drum kit, or a voice alone. */
export function instrumentsOf(voices: readonly Voice[]): Voice[][] {
  const families = new Map<string, Voice[]>();
  for (const voice of voices) entryOf(families, familyOf(voice), () => []).push(voice);
  return [...families.values()].flatMap((family) =>
    family[0]?.isDrums || areStrings(family) ? [family] : family.map((voice) => [voice]),
  );
}
