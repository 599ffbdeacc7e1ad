import type { ChannelChoice } from "../../lib/midi/parts";
import { TEMPO_PERCENT } from "../../lib/player/commands";
import { type Field, field, flag, inRange, number, text } from "../../lib/schema";
import { COMMON, setting } from "../shared/settings";

function channelChoice(label: string): Field<ChannelChoice> {
  return field(label, "auto, none, or a channel from 1 to 16", (value) =>
    value === "auto" || value === "none" ? value : inRange(value, { min: 1, max: 16, whole: true }),
  );
}

export const SETTINGS = {
  ...COMMON,
  file: setting(text("Song"), "demo"),
  bassChannel: setting(channelChoice("The bass channel"), "auto"),
  drumChannel: setting(channelChoice("The drum channel"), "auto"),
  tempoPercent: setting(TEMPO_PERCENT, 100),
  loop: setting(flag("Loop"), false),
  leadMs: setting(number("Lead", { min: 0, max: 5000 }), 150),
};
