import { choice, optional } from "../../lib/base/schema";
import { noteList } from "../../lib/midi/note-list";
import { LOOKAHEAD_MS } from "../../lib/profiles/profile-schema";
import { COMMON, INSTRUMENT, setting } from "../shared/settings";

export const SETTINGS = {
  ...COMMON,
  ...INSTRUMENT,
  /** Blank is as much as the instrument has use for. */
  lookaheadMs: setting(optional(LOOKAHEAD_MS), ""),
  outOfRange: setting(choice("A missing note", ["fold", "drop"]), "fold"),
  deadKeys: setting(noteList("Dead keys"), ""),
};
