import { MOST_FRETS, MOST_STRINGS } from "../../lib/profiles/profile-schema";
import { MECHBASS } from "../../lib/profiles/string-profile";
import { list, number, numberList, record } from "../../lib/base/schema";
import { COMMON, setting } from "../shared/settings";

const MOVE_MS = { min: 0, max: 10_000 };

const STRING = record("A string", {
  openNote: number("A string's open note", { min: 0, max: 127, whole: true }),
  channel: number("A string's channel", { min: 1, max: 16, whole: true }),
});

export const SETTINGS = {
  ...COMMON,
  strings: setting(list("Strings", STRING, { min: 1, max: MOST_STRINGS }), MECHBASS.strings),
  frets: setting(number("Frets", { min: 0, max: MOST_FRETS, whole: true }), 12),
  firstFretMs: setting(number("The move to the first fret", MOVE_MS), 120),
  lastFretMs: setting(number("The move to the last fret", MOVE_MS), 400),
  shortestRingMs: setting(number("The shortest ring", MOVE_MS), MECHBASS.shortestRingMs),
  controllers: setting(numberList("Controllers", 119), ""),
};
