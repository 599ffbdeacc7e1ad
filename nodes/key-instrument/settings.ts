import { choice, flag, number, optional } from "../../lib/base/schema";
import { noteList } from "../../lib/midi/note-list";
import { AT_ONCE, LATENCY_MS, LEAST_PULSE_MS, NOTE, PULSE_MS, VELOCITY } from "../../lib/profiles/key-profile-schema";
import { COMMON, setting } from "../shared/settings";

export const SETTINGS = {
  ...COMMON,
  layout: setting(choice("Keys", ["chromatic", "naturals", "listed", "drums"]), "chromatic"),
  lowest: setting(number("The lowest key", NOTE), 79),
  highest: setting(number("The highest key", NOTE), 103),
  notes: setting(noteList("Notes"), ""),
  firstOutput: setting(optional(number("The first output", NOTE)), ""),
  channel: setting(number("Channel", { min: 1, max: 16, whole: true }), 1),
  softest: setting(number("The softest velocity", VELOCITY), 30),
  softMs: setting(number("A soft note's latency", LATENCY_MS), 22),
  loudMs: setting(number("A loud note's latency", LATENCY_MS), 12),
  shortestMs: setting(number("The least pulse", PULSE_MS), 15),
  longestMs: setting(number("The most pulse", { ...PULSE_MS, min: LEAST_PULSE_MS }), 15),
  gapMs: setting(number("The gap", LATENCY_MS), 45),
  mostAtOnce: setting(number("Coils at once", AT_ONCE), 4),
  dutyPercent: setting(number("Duty", { min: 0.1, max: 100 }), 25),
  pedal: setting(flag("Pedal"), false),
};
