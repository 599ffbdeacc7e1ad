import type { Tally } from "../../lib/instruments/tally";
import type { Voice } from "./voice";

export function showTally(voice: Voice, tally: Tally): void {
  voice.status(tally.worst === "played" || tally.worst === "folded" ? "green" : "yellow", tally.toString());
}
