import type { HeardNote } from "./protocol";
import { isMissing } from "./silences";

/** Under the last bit of a 16-bit card. */
const NO_SIGNAL = 2e-5;
const CLIPPED = 0.98;
/** An onset is at a tenth of a note's peak, which must stand clear of the noise. */
const CLEAR = 14;
/** A room is silent, not loud, while its noise is under this: 60 dB below full scale. */
const HUSHED = 1e-3;
const [JUDGED_NOTES, LEAST_HEARD] = [16, 0.1];

export type Hindrance = "no signal" | "loud" | "clipped" | "nothing heard" | "unclear";

export const HINDRANCES: Record<Hindrance, string> = {
  "no signal": "The microphone gives no signal. It may be unplugged or muted.",
  loud: "The room is too loud to hear the band clearly.",
  clipped: "The microphone is overloaded. Turn its gain down.",
  "nothing heard": "The band cannot be heard. The microphone may be unplugged or too far away, or the robots off.",
  unclear: "The notes cannot be told apart here.",
};

const shareOf = (notes: readonly HeardNote[], counts: (note: HeardNote) => boolean): number =>
  notes.filter(counts).length / notes.length;

/** Judges whether what the microphone gives can be believed. */
export class Audibility {
  private latest: HeardNote[] = [];

  judge(notes: readonly HeardNote[]): Hindrance | undefined {
    if (shareOf(notes, ({ peak }) => peak < NO_SIGNAL) > 0.5) return "no signal";
    if (shareOf(notes, ({ peak, floor }) => floor > HUSHED && peak < CLEAR * floor) > 0.5) return "loud";
    if (shareOf(notes, ({ peak }) => peak > CLIPPED) > 0.5) return "clipped";
    const told = notes.filter(({ outcome }) => outcome !== "doubled");
    const latest = (this.latest = [...this.latest, ...told].slice(-Math.max(JUDGED_NOTES, told.length)));
    if (latest.length < JUDGED_NOTES || shareOf(latest, ({ outcome }) => outcome === "heard") >= LEAST_HEARD)
      return undefined;
    return shareOf(latest, isMissing) > 0.5 ? "nothing heard" : "unclear";
  }
}
