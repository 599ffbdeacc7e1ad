import { LOOKAHEAD_MS } from "../../lib/profiles/profile-schema";
import { choice, field, flag, inRange, number, numberList } from "../../lib/base/schema";
import { COMMON, INSTRUMENT, setting } from "../shared/settings";

const LATEST = field("The late limit", "blank, or a number from 0 to 60000", (value) =>
  value === "" ? Infinity : inRange(value, { min: 0, max: 60_000 }),
);

export const SETTINGS = {
  ...COMMON,
  ...INSTRUMENT,
  stringsOff: setting(numberList("The strings that are off", 16), ""),
  outOfRange: setting(choice("Out of range", ["fold", "drop"]), "fold"),
  latestMs: setting(LATEST, ""),
  lookaheadMs: setting(LOOKAHEAD_MS, 0),
  rescue: setting(flag("Rescue"), false),
  shortestNoteMs: setting(number("The shortest note", { min: 0, max: 10_000 }), 0),
  otherMessages: setting(choice("Other messages", ["drop", "send"]), "drop"),
};
