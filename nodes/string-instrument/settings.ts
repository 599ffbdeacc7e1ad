import { MOST_FRETS, MOST_STRINGS, NOTE_OFF_VELOCITY } from "../../lib/profiles/profile-schema";
import { MECHBASS, PLUCKS } from "../../lib/profiles/string-profile";
import { choice, field, inRange, list, number, numberList, record } from "../../lib/base/schema";
import { COMMON, setting } from "../shared/settings";

const MOVE_MS = { min: 0, max: 10_000 };

const STRING = record("A string", {
  openNote: number("A string's open note", { min: 0, max: 127, whole: true }),
  channel: number("A string's channel", { min: 1, max: 16, whole: true }),
});

const RELEASE = field("The note-off's velocity", "blank, or a whole number from 0 to 127", (value) =>
  value === "" ? null : inRange(value, NOTE_OFF_VELOCITY),
);

export const SETTINGS = {
  ...COMMON,
  strings: setting(list("Strings", STRING, { min: 1, max: MOST_STRINGS }), MECHBASS.strings),
  frets: setting(number("Frets", { min: 0, max: MOST_FRETS, whole: true }), 12),
  plucks: setting(choice("Plucks", PLUCKS), "on-arrival"),
  firstFretMs: setting(number("The move to the first fret", MOVE_MS), 120),
  lastFretMs: setting(number("The move to the last fret", MOVE_MS), 400),
  shortestRingMs: setting(number("The shortest ring", MOVE_MS), MECHBASS.shortestRingMs),
  noteOffVelocity: setting(RELEASE, ""),
  controllers: setting(numberList("Controllers", 119), ""),
};
