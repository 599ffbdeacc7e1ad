import { quantile } from "../../../base/numbers";
import type { HeardNote } from "./protocol";

/** Under the last bit of a 16-bit card. */
const NO_SIGNAL = 2e-5;
/** The room is loud when its quiet moments are this many times those among which notes have lately stood clear. */
const [LOUD, CLEAR, KEPT_FLOORS, LEAST_FLOORS] = [2.5, 10, 200, 12];
const [LOUD_SHARE, JUDGED_NOTES, LEAST_HEARD] = [0.3, 16, 0.2];
const CLIPPED = 0.98;

export type Hindrance = "no signal" | "loud" | "clipped" | "nothing heard";

export const HINDRANCES: Record<Hindrance, string> = {
  "no signal": "The microphone gives no signal. It may be unplugged or muted.",
  loud: "The room is too loud to hear the band clearly.",
  clipped: "The microphone is overloaded. Turn its gain down.",
  "nothing heard": "The band cannot be heard. The microphone may be unplugged or too far away, or the robots off.",
};

const shareOf = (notes: readonly HeardNote[], counts: (note: HeardNote) => boolean): number =>
  notes.filter(counts).length / notes.length;

/** Judges whether what the microphone gives can be believed. */
export class Audibility {
  private floors: number[] = [];
  private latest: HeardNote[] = [];

  judge(notes: readonly HeardNote[]): Hindrance | undefined {
    const loud = this.floors.length < LEAST_FLOORS ? Infinity : LOUD * quantile(this.floors, 0.9);
    const clear = notes.filter(({ peak, floor }) => floor > NO_SIGNAL && peak > CLEAR * floor);
    this.floors = [...this.floors, ...clear.map(({ floor }) => floor)].slice(-KEPT_FLOORS);
    const told = notes.filter(({ outcome }) => outcome !== "doubled");
    this.latest = [...this.latest, ...told].slice(-Math.max(JUDGED_NOTES, told.length));

    if (shareOf(notes, ({ floor, peak }) => floor < NO_SIGNAL && peak === 0) > 0.5) return "no signal";
    if (shareOf(notes, ({ floor }) => floor > loud) > LOUD_SHARE) return "loud";
    if (shareOf(notes, ({ peak }) => peak > CLIPPED) > 0.5) return "clipped";
    const heard = shareOf(this.latest, ({ outcome }) => outcome === "heard");
    return this.latest.length >= JUDGED_NOTES && heard < LEAST_HEARD ? "nothing heard" : undefined;
  }
}
