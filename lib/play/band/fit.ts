/** How well a part suits a member: by drums, range, polyphony and program. */
import type { Note } from "../../midi/parts/notes";
import type { SongPart } from "../../midi/song";
import { type MemberSetup, notesOf, playsDrums } from "./member";
import { NoteSharing } from "./note-sharing";

/** A part, with enough of its notes to judge it by, in the key in which it is played. */
export interface SampledPart {
  part: SongPart;
  notes: readonly Pick<Note, "pitch" | "atMs" | "endMs">[];
}

const OCTAVE_SHIFTS = [0, 12, -12, 24, -24, 36, -36];
/** A whole part moves by octaves only if that brings this share of its notes into range. */
const WORTH_SHIFTING = 0.1;
const COST_PER_OCTAVE = 0.12;
const SAME_FAMILY = 0.2;

/** General MIDI's families of eight programs, by what builders call such an instrument. */
const FAMILIES: readonly [name: RegExp, family: number][] = [
  [/piano|klavier|harpsichord|upright/i, 0],
  [/glock|xylo|marimba|vibra|bell|chime|celest|music box/i, 1],
  [/organ|accordion|melodica|pipes/i, 2],
  [/guitar|talos|ukulele|banjo|mandolin/i, 3],
  [/bass/i, 4],
];

function isOfFamily({ name, robot }: MemberSetup, { program }: SongPart): boolean {
  const names = `${name} ${"profile" in robot ? robot.profile.name : ""}`;
  return FAMILIES.find(([words]) => words.test(names))?.[1] === program >> 3;
}

/** The semitones by which the whole part moves for this member. Folding note by note would break its line. */
export function shiftFor({ notes }: SampledPart, member: MemberSetup): number {
  if (member.robot.kind === "synth" || member.plays === "bass" || playsDrums(member)) return 0;
  const has = new Set(notesOf(member.robot));
  const inRange = (shift: number): number => notes.filter(({ pitch }) => has.has(pitch + shift)).length / notes.length;
  return OCTAVE_SHIFTS.reduce((best, shift) => (inRange(shift) > inRange(best) + WORTH_SHIFTING ? shift : best));
}

/** For each member, the share of the part's notes that it would play unchanged if they shared the part. */
export function sharesOf({ notes }: SampledPart, members: readonly MemberSetup[], shift = 0): number[] {
  const [sharing, counts] = [new NoteSharing(members), new Map<string, number>()];
  for (const { pitch, atMs, endMs } of notes) {
    const { id, fits } = sharing.place({ pitch: pitch + shift, atMs, endMs });
    if (fits) counts.set(id, (counts.get(id) ?? 0) + 1);
  }
  return members.map(({ id }) => (counts.get(id) ?? 0) / Math.max(1, notes.length));
}

/** About 1 for a part that it plays as written. 0 is for drums on a pitched instrument, and the reverse. */
export function fitOf(sampled: SampledPart, member: MemberSetup): number {
  const { part } = sampled;
  if (part.isDrums !== playsDrums(member)) return 0;
  const shift = shiftFor(sampled, member);
  const [share = 0] = sharesOf(sampled, [member], shift);
  const family = !part.isDrums && isOfFamily(member, part) ? SAME_FAMILY : 0;
  return Math.max(0.01, share * (1 - (COST_PER_OCTAVE * Math.abs(shift)) / 12) + family);
}
