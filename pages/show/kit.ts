import { relatedDrums } from "../../lib/profiles/drum-kit";

export interface KitDrum {
  name: string;
  /** DrumBot's notes for it. Each arm has its own for the snare. */
  notes: number[];
  x: number;
  y: number;
  radius: number;
  skinHz?: number;
  rattleHz?: number;
  ringS: number;
}

const HI_HAT: KitDrum = { name: "Hi-hat", notes: [42], x: 46, y: 82, radius: 37, rattleHz: 7000, ringS: 0.15 };

export const KIT: readonly KitDrum[] = [
  HI_HAT,
  { name: "High tom", notes: [50], x: 128, y: 52, radius: 36, skinHz: 190, ringS: 0.6 },
  { name: "Mid tom", notes: [47], x: 214, y: 62, radius: 39, skinHz: 140, ringS: 0.7 },
  { name: "Snare", notes: [38, 39], x: 54, y: 172, radius: 40, skinHz: 180, rattleHz: 1500, ringS: 0.35 },
  { name: "Kick", notes: [36, 35], x: 152, y: 160, radius: 50, skinHz: 60, ringS: 0.5 },
  { name: "Floor tom", notes: [41], x: 252, y: 162, radius: 42, skinHz: 95, ringS: 0.8 },
];

/** A note that the kit lacks is shown and sounded as the most similar drum. */
export function drumFor(note: number): KitDrum {
  const [drum] = [note, ...relatedDrums(note)].flatMap((like) => KIT.filter(({ notes }) => notes.includes(like)));
  return drum ?? HI_HAT;
}
