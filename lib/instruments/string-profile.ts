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

export interface StringProfile {
  readonly name: string;
  readonly strings: readonly StringSpec[];
  /** The highest fret. Fret 0 is the open string. */
  readonly frets: number;
  readonly pan: PanCurve;
  /** How long a plucked note rings before its string may be taken for another. */
  readonly shortestRingMs: number;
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

export function panMs({ pan }: StringProfile, fromFret: number, toFret: number): number {
  const distance = Math.abs(2 ** (-fromFret / 12) - 2 ** (-toFret / 12));
  return pan.scaleMs * distance ** pan.exponent + pan.squareMs * distance ** 2;
}

export function longestPanMs(profile: StringProfile): number {
  return panMs(profile, 0, profile.frets);
}

/** The fret at which a string plays a note, if it can. */
export function fretFor(profile: StringProfile, string: StringSpec, note: number): number | undefined {
  const fret = note - string.openNote;
  return fret >= 0 && fret <= profile.frets ? fret : undefined;
}
