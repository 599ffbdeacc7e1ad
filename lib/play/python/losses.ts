import { noteName } from "../../midi/names";
import { counted } from "../../base/words";
import type { Piece } from "./forms";

const MOST_NAMED = 8;

function describe({ midi }: Piece): string {
  if (!midi) return "a message";
  return "note" in midi ? `the ${midi.type} of ${noteName(midi.note)} (note ${midi.note})` : `a ${midi.type}`;
}

function listed(pieces: Piece[]): string {
  const more = pieces.length > MOST_NAMED ? ` and ${pieces.length - MOST_NAMED} more` : "";
  return pieces.slice(0, MOST_NAMED).map(describe).join(", ") + more;
}

/** Says what a crash or a hang cost. */
export function describeLoss(why: string, running: Piece | undefined, stale: Piece[], endedNotes: number): string {
  return [
    why,
    running && `It was running ${describe(running)}, which is lost.`,
    stale.length > 0 && `Dropped as too late: ${listed(stale)}.`,
    endedNotes > 0 && `Ended ${counted(endedNotes, "sounding note")}.`,
    "The script restarts with fresh variables.",
  ]
    .filter(Boolean)
    .join(" ");
}
