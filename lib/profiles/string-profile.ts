/** A string robot as data: its tuning, its frets and how long its carriages take to move. */

export interface StringSpec {
  readonly openNote: number;
  readonly channel: number;
}

/** A move over `d`, a fraction of the string's length, takes `scaleMs * d ** exponent + squareMs * d ** 2`. */
export interface PanCurve {
  readonly scaleMs: number;
  readonly exponent: number;
  readonly squareMs: number;
}

/** How much longer than the curve one move takes, on every string. */
export interface Correction {
  readonly from: number;
  readonly to: number;
  readonly ms: number;
}

/** Where a profile's move times came from. */
export interface Calibration {
  /** A date and time in ISO 8601. */
  readonly at: string;
  readonly method: string;
  readonly simulated: boolean;
  /** What was found, in a sentence. */
  readonly summary?: string;
  /** Why its recording cannot be trusted. It cannot then be applied. */
  readonly distrust?: string;
}

/** When a robot plucks after a note-on: once its carriage is at the fret, or without waiting for it. */
export const PLUCKS = ["on-arrival", "at-once"] as const;

export const NO_MOVE_TIME: PanCurve = { scaleMs: 0, exponent: 1, squareMs: 0 };

export interface StringProfile {
  readonly name: string;
  readonly strings: readonly StringSpec[];
  /** The highest fret. Fret 0 is the open string. */
  readonly frets: number;
  readonly pan: PanCurve;
  /** Left out, it is "on-arrival". With "at-once", no move delays a note, whatever `pan` and `corrections` say. */
  readonly plucks?: (typeof PLUCKS)[number];
  /** The velocity of every note-off. Left out, each keeps the one that it was written with. */
  readonly noteOffVelocity?: number;
  /** How long a plucked note rings before its string may be taken for another. */
  readonly shortestRingMs: number;
  readonly corrections?: readonly Correction[];
  /** Controllers that each string must be sent for itself. */
  readonly controllers?: readonly number[];
  readonly calibration?: Calibration;
  /** The move times are a guess. */
  readonly uncalibrated?: boolean;
}

/** The curve is Hayward's, fitted to the top string of the real robot. */
export const MECHBASS: StringProfile = {
  name: "MechBass",
  strings: [
    { openNote: 43, channel: 1 },
    { openNote: 38, channel: 2 },
    { openNote: 33, channel: 3 },
    { openNote: 28, channel: 4 },
  ],
  frets: 13,
  pan: { scaleMs: 515.936, exponent: 0.51592, squareMs: 125.675 },
  shortestRingMs: 30,
};

/**
 * The tuning and the controllers (tremolo, palm mute, ghost notes and slide speed) are from jpyepez/Polychord. Its
 * firmware (03_ActuatorMIDI.ino) starts the pick and the arm together, and takes a note-off's velocity as the clamp's
 * position, where 0 is open. The robot ignores channels: here they choose each string's port.
 */
export const AZURE_TALOS: StringProfile = {
  name: "Azure Talos",
  strings: [63, 58, 54, 49, 44, 39].map((openNote, index) => ({ openNote, channel: index + 1 })),
  frets: 7,
  pan: NO_MOVE_TIME,
  plucks: "at-once",
  noteOffVelocity: 0,
  shortestRingMs: 30,
  controllers: [20, 21, 22, 23],
  uncalibrated: true,
};

export const BUILT_IN_PROFILES: ReadonlyMap<string, StringProfile> = new Map([
  ["mechbass", MECHBASS],
  ["talos", AZURE_TALOS],
]);

/** The robot as someone who knew nothing of its moves would play it. */
export const withoutMoveTimes = (profile: StringProfile): StringProfile => ({
  ...profile,
  pan: NO_MOVE_TIME,
  corrections: [],
});

/** Profiles with one name and one tuning are of one instrument. */
export function isSameInstrument(a: StringProfile, b: StringProfile): boolean {
  const key = ({ name, frets, strings }: StringProfile): string =>
    JSON.stringify([name, frets, strings.map(({ openNote }) => openNote)]);
  return key(a) === key(b);
}

/** What users must be told of move times that were not measured on the real robot. It fits a node's status. */
export function caveatOf({
  uncalibrated,
  calibration,
}: Pick<StringProfile, "uncalibrated" | "calibration">): string | undefined {
  return calibration?.simulated ? "simulated profile" : uncalibrated ? "uncalibrated" : undefined;
}

/** How far apart two frets are, as a fraction of the string's length. */
export const fretDistance = (fromFret: number, toFret: number): number =>
  Math.abs(2 ** (-fromFret / 12) - 2 ** (-toFret / 12));

/** A move's time by the curve alone. */
export function curveMs(pan: PanCurve, fromFret: number, toFret: number): number {
  const distance = fretDistance(fromFret, toFret);
  return pan.scaleMs * distance ** pan.exponent + pan.squareMs * distance ** 2;
}

const tables = new WeakMap<StringProfile, number[][]>();

/** How long each move delays its pluck, by the fret that it leaves and then the fret that it reaches. */
export function panTable(profile: StringProfile): readonly (readonly number[])[] {
  const known = tables.get(profile);
  if (known) return known;
  const frets = Array.from({ length: profile.frets + 1 }, (_, fret) => fret);
  const { pan, corrections = [] } = profile.plucks === "at-once" ? { pan: NO_MOVE_TIME } : profile;
  const table = frets.map((from) => frets.map((to) => curveMs(pan, from, to)));
  for (const { from, to, ms } of corrections) {
    table[from]?.splice(to, 1, Math.max(0, curveMs(pan, from, to) + ms));
  }
  tables.set(profile, table);
  return table;
}

/** A move's time by the curve and its correction. */
export function panMs(profile: StringProfile, fromFret: number, toFret: number): number {
  return panTable(profile)[fromFret]?.[toFret] ?? curveMs(profile.pan, fromFret, toFret);
}

/**
 * What a move costs when strings are compared: its time in ms. A robot that plucks at once slides into each note, so
 * for it the cost is the distance, in thousandths of the string.
 */
export function travelOf(profile: StringProfile, fromFret: number, toFret: number): number {
  return profile.plucks === "at-once" ? 1000 * fretDistance(fromFret, toFret) : panMs(profile, fromFret, toFret);
}

export function longestPanMs(profile: StringProfile): number {
  return Math.max(...panTable(profile).flat());
}

/** The fret at which a string plays a note, if it can. */
export function fretFor(profile: StringProfile, string: StringSpec, note: number): number | undefined {
  const fret = note - string.openNote;
  return fret >= 0 && fret <= profile.frets ? fret : undefined;
}
