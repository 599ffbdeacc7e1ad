import type { Song } from "../../midi/song";
import type { Cure } from "./cures";
import { type RehearsalFindings, findTrouble } from "./findings";
import type { ShowSetup } from "./show-setup";
import { cureInWords, findingsInWords, headlineOf } from "./words";

export interface Rehearsal extends RehearsalFindings {
  version: 1;
  /** The verdict in one sentence. */
  headline: string;
  /** Everything, in plain words. */
  text: string;
  cures: (Cure & { text: string })[];
}

/** Says what the robots cannot play in a song, and what would cure it. */
export function rehearse(song: Song, show: ShowSetup): Rehearsal {
  const findings = findTrouble(song, show);
  return {
    version: 1,
    headline: headlineOf(findings),
    text: findingsInWords(findings),
    ...findings,
    cures: findings.cures.map((cure) => ({ ...cure, text: cureInWords(cure) })),
  };
}
