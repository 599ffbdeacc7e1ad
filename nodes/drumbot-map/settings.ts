import * as v from "valibot";
import { DRUMBOT_ARMS, DRUMBOT_LATENCY_MS, MOST_ARMS } from "../../lib/profiles/drum-kit";
import { choice, field, flag, inRange, list, number, record } from "../../lib/base/schema";
import { COMMON, setting } from "../shared/settings";

const NOTE = { min: 0, max: 127, whole: true };

export const ROBOT_NOTE = number("A robot note", NOTE);

const DRUM = record("A drum", { songNote: number("A song note", NOTE), robotNote: ROBOT_NOTE });
const ARM = record("An arm", {
  enabled: v.optional(flag("An arm's switch"), true),
  drums: list("An arm's drums", DRUM, { min: 0, max: 128 }),
});

const CHANNEL = field("The channel", "blank, or a whole number from 1 to 16", (value) =>
  value === "" ? null : inRange(value, { min: 1, max: 16, whole: true }),
);

export const SETTINGS = {
  ...COMMON,
  arms: setting(list("Arms", ARM, { min: 0, max: MOST_ARMS }), DRUMBOT_ARMS),
  related: setting(flag("Related drums"), true),
  unmapped: setting(choice("Other drums", ["pass", "drop"]), "pass"),
  latencyMs: setting(number("The robot's wait", { min: 0, max: 60_000 }), DRUMBOT_LATENCY_MS),
  channel: setting(CHANNEL, ""),
};
