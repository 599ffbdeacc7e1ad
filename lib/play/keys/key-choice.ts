import { ACOUSTIC_KICK, KICK, relatedDrums } from "../../profiles/drum-kit";
import type { Key, KeyProfile } from "../../profiles/key-profile";

/** For some drums of the kit, the other General MIDI and GS percussion that is most like them. */
const LIKE_KIT_DRUM = new Map<number, readonly number[]>([
  [KICK.songNote, [ACOUSTIC_KICK]],
  [37, [75, 76, 77, 85, 31]], // side stick: claves, wood blocks, castanets and sticks
  [41, [86, 87]], // low floor tom: surdos
  [45, [64]], // low tom: low conga
  [47, [63, 66]], // low-mid tom: open high conga and low timbale
  [48, [61, 62]], // high-mid tom: low bongo and muted high conga
  [50, [60, 65]], // high tom: high bongo and high timbale
  [42, [54, 69, 70, 82, 83, 80, 81]], // closed hi-hat: tambourine, cabasa, maracas, shaker, jingle bell and triangles
  [53, [56, 67, 68]], // ride bell: cowbell and agogos
]);

/** What could stand in for a drum, the most alike first. */
function standInsFor(note: number): number[] {
  const [kitDrum, own] = [...LIKE_KIT_DRUM].find(([, others]) => others.includes(note)) ?? [note, []];
  const family = [kitDrum, ...relatedDrums(kitDrum)];
  return [...new Set([...own, ...family, ...family.flatMap((drum) => LIKE_KIT_DRUM.get(drum) ?? [])])];
}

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
    if (profile.drums) return keysOf(standInsFor(note));
    return working
      .filter((key) => (key.note - note) % 12 === 0)
      .sort((a, b) => Math.abs(a.note - note) - Math.abs(b.note - note));
  });
}
