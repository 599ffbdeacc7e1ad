import { ACOUSTIC_KICK, KICK, relatedDrums } from "../../profiles/drum-kit";
import type { Key, KeyProfile } from "../../profiles/key-profile";

const KICKS = [ACOUSTIC_KICK, KICK.songNote];

/**
 * For each MIDI note, the keys that may play it, the best first: its own alone, or if that is missing or dead, its
 * octaves or the related drums.
 */
export function keyChoices(profile: KeyProfile, dead: ReadonlySet<number>, folds: boolean): Key[][] {
  const working = profile.keys.filter((key) => !key.dead && !dead.has(key.note));
  const keysOf = (notes: number[]): Key[] => notes.flatMap((note) => working.find((key) => key.note === note) ?? []);
  return Array.from({ length: 128 }, (_, note) => {
    const own = keysOf([note]);
    if (own.length > 0 || !folds) return own;
    if (profile.drums) return keysOf(KICKS.includes(note) ? KICKS : relatedDrums(note));
    return working
      .filter((key) => (key.note - note) % 12 === 0)
      .sort((a, b) => Math.abs(a.note - note) - Math.abs(b.note - note));
  });
}
