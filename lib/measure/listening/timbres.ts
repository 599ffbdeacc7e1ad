/** What each note of one instrument sounds like, as learnt from the take. */
import { median } from "../../base/numbers";

const KEPT = 9;
/** A pitched note is taken to sound like those this many semitones away. */
const KINDRED = 5;
const [LEAST_ALONE, LEAST_OWN] = [2, 3];

export interface Timbre {
  /** The amplitude that begins at each partial, or in each band. */
  spectrum: number[];
  velocity: number;
}

interface Strikes {
  alone: Timbre[];
  amongOthers: Timbre[];
  /** Times in a row that it was due alone, and nothing came. */
  silences: number;
}

export class Timbres {
  private readonly notes = new Map<number, Strikes>();

  constructor(private readonly isPitched: boolean) {}

  learn(note: number, timbre: Timbre, isAlone: boolean): void {
    const strikes = this.strikesOf(note);
    const list = isAlone ? strikes.alone : strikes.amongOthers;
    if (list.unshift(timbre) > KEPT) list.pop();
    if (isAlone) strikes.silences = 0;
  }

  /** It was due with nothing else about, and was not heard. */
  missed(note: number): void {
    this.strikesOf(note).silences++;
  }

  /** Whatever is then heard of it among others is theirs. */
  isDead(note: number): boolean {
    const { alone, silences } = this.strikesOf(note);
    return alone.length === 0 && silences >= LEAST_ALONE;
  }

  usual(note: number): Timbre | undefined {
    const kin = [...this.notes]
      .filter(([other]) => Math.abs(other - note) <= (this.isPitched ? KINDRED : 0))
      .sort(([a], [b]) => Math.abs(a - note) - Math.abs(b - note))
      .map(([, strikes]) => strikes);
    // Neighbouring bars differ more than neighbouring frets, so a note's own strikes come before all others.
    const [nearest] = kin;
    if (nearest && nearest === this.notes.get(note) && nearest.alone.length >= LEAST_OWN) kin.length = 1;
    const alone = kin.flatMap((strikes) => strikes.alone);
    const all = kin.flatMap((strikes) => [...strikes.alone, ...strikes.amongOthers]);
    const strikes = (alone.length >= LEAST_ALONE ? alone : all).slice(0, KEPT);
    const [first] = strikes;
    if (!first) return undefined;
    return {
      spectrum: first.spectrum.map((_, row) => median(strikes.flatMap(({ spectrum }) => spectrum[row] ?? []))),
      velocity: median(strikes.map(({ velocity }) => velocity)),
    };
  }

  private strikesOf(note: number): Strikes {
    const strikes = this.notes.get(note) ?? { alone: [], amongOthers: [], silences: 0 };
    this.notes.set(note, strikes);
    return strikes;
  }
}
