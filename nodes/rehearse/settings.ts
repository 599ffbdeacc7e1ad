import { channelChoice } from "../../lib/play/player/commands";
import { ARM_TRAVEL_MS, GUESSED_ARM_TRAVEL_MS } from "../../lib/play/rehearsal/show-setup";
import { optional, text } from "../../lib/base/schema";
import { COMMON, setting } from "../shared/settings";

export const SETTINGS = {
  ...COMMON,
  /** The names of the nodes to follow. Blank is the nearest. */
  player: setting(text("The player"), ""),
  strings: setting(text("The string robot"), ""),
  drums: setting(text("The drum robot"), ""),
  /** Blank is the one on this tab, if no string robot is. */
  keys: setting(text("The keyed instrument"), ""),
  /** Blank is the player's. */
  bassChannel: setting(optional(channelChoice("The string robot's channel")), ""),
  armTravelMs: setting(ARM_TRAVEL_MS, GUESSED_ARM_TRAVEL_MS),
};
