/** DrumBot as data. */

export interface Drum {
  /** The General MIDI note that asks for this drum. */
  songNote: number;
  /** The note that makes this arm strike it. */
  robotNote: number;
}

export interface Arm {
  enabled: boolean;
  drums: Drum[];
}

/** DrumBot's firmware waits this long before each strike, to give its arms time to move. */
export const DRUMBOT_LATENCY_MS = 1970;
export const MOST_ARMS = 3;
export const KICK: Drum = { songNote: 36, robotNote: 36 };
export const ACOUSTIC_KICK = 35;

function arm(...pairs: [songNote: number, robotNote: number][]): Arm {
  return { enabled: true, drums: pairs.map(([songNote, robotNote]) => ({ songNote, robotNote })) };
}

/** The two working arms, as the robot's builders set them up. */
export const DRUMBOT_ARMS: readonly Arm[] = [
  arm([42, 42], [50, 50], [48, 50], [38, 38]),
  arm([38, 39], [47, 47], [45, 47], [43, 41], [41, 41]),
];

/** General MIDI drums that can stand in for each other. Within a family, neighbours are the most alike. */
const FAMILIES: readonly (readonly number[])[] = [
  [38, 40, 37, 39], // snares, side stick and clap
  [41, 43, 45, 47, 48, 50], // toms, low to high
  [42, 44, 46, 51, 59, 53, 55, 49, 57, 52], // hi-hats, rides, then crashes
];

/** The drums that could stand in for this one, the most alike first. */
export function relatedDrums(note: number): number[] {
  const family = FAMILIES.find((members) => members.includes(note)) ?? [];
  const distance = (other: number): number => Math.abs(family.indexOf(other) - family.indexOf(note));
  return family.filter((other) => other !== note).sort((a, b) => distance(a) - distance(b));
}
