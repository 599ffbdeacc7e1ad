import { DRUMBOT_LATENCY_MS } from "../../lib/profiles/drum-kit";
import { choice, number, text } from "../../lib/base/schema";
import { COMMON, setting } from "../shared/settings";

const UP_TO_AN_HOUR = { min: 0, max: 3_600_000 };

export const SETTINGS = {
  ...COMMON,
  mode: setting(choice("Mode", ["total", "fixed", "auto"]), "total"),
  durationMs: setting(number("The time in ms", UP_TO_AN_HOUR), DRUMBOT_LATENCY_MS),
  group: setting(text("Group"), "ensemble"),
  deviceMs: setting(number("The device's latency", UP_TO_AN_HOUR), 0),
  shortestNoteMs: setting(number("The shortest note", { min: 0, max: 10_000 }), 0),
};
