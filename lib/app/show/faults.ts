/** What can go wrong, in words for someone with no training. */
import { messageOf } from "../../base/words";
import { titleOf } from "./setlist";
import type { Fault } from "./view";

export const PANIC: Fault = {
  id: "panic",
  what: "Panic was pressed, and everything has stopped.",
  cure: "Check that nothing is jammed and that hands are clear. Then press Play, or Stop to stay quiet.",
};

export const NO_BAND: Fault = {
  id: "band",
  what: "The band has no instruments.",
  cure: "Open the editor, and press Add an instrument in the Band sidebar.",
};

export const bandFault = (detail: string): Fault => ({
  id: NO_BAND.id,
  what: "Some instruments have been left out of the band.",
  cure: "Tell whoever set Tutti up.",
  detail,
});

export const STALL: Fault = {
  id: "stall",
  what: "The computer was too busy, and some notes were left out.",
  cure: "Close other programs on the computer that runs Tutti.",
  dismissible: true,
};

export function portFault(id: string, name: string, detail: string): Fault {
  const cure = "Check that it is switched on and that its cable is plugged in. It comes back by itself.";
  return { id, what: `${name} is not connected.`, cure, detail };
}

export function linkFault(id: string, name: string, detail: string): Fault {
  const cure = "Check the network, the computer beside it, and its cable. It comes back by itself.";
  return { ...portFault(id, name, detail), cure };
}

export const songFaultId = (file: string): string => `song ${file}`;

export function songFault(file: string, error: unknown): Fault {
  return {
    id: songFaultId(file),
    what: `"${titleOf(file)}" could not be played, so it was skipped.`,
    cure: "Remove it from the setlist, and upload it again.",
    detail: messageOf(error),
    dismissible: true,
  };
}

const TELL = "If this comes back, show the details to whoever set Tutti up.";

/** Errors that are no fault of the set-up. A Catch node brings only their text, so that is what tells them apart. */
const MISHAPS = [
  {
    says: /^Too many messages:/,
    id: "flood",
    what: "Too many notes came at once, and some were left out.",
    cure: `Press Stop, then Play. ${TELL}`,
  },
  {
    says: /^\S+ notes? so far went stale/,
    // One stall may cost notes at both the player and a port, and is one fault.
    id: STALL.id,
    what: "Some notes were held up for too long, and were left out.",
    cure: `Close other programs on the computer that runs Tutti. ${TELL}`,
  },
];

const SET_UP = {
  id: "flow",
  what: "Something is wrong in how Tutti is set up.",
  cure: `Press Stop, then Play. ${TELL}`,
};

/** `member` is the one whose node it came from, if that is known. */
export function flowFault(detail: string, member?: { id: string; name: string }): Fault {
  const own = member && {
    ...SET_UP,
    id: `flow ${member.id}`,
    what: `Something is wrong in how ${member.name} is set up.`,
  };
  const { id, what, cure } = MISHAPS.find(({ says }) => says.test(detail)) ?? own ?? SET_UP;
  return { id, what, cure, detail, dismissible: true };
}
