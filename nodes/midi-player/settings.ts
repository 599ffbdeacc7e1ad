import { channelChoice, TEMPO_PERCENT, TRANSPOSE } from "../../lib/play/player/commands";
import { flag, number, text } from "../../lib/base/schema";
import { COMMON, setting } from "../shared/settings";

export const SETTINGS = {
  ...COMMON,
  file: setting(text("Song"), "demo"),
  /** Its notes go to the band's members, and not to its output. */
  toBand: setting(flag("Playing the band"), false),
  band: setting(text("The band"), ""),
  bassChannel: setting(channelChoice("The bass channel"), "auto"),
  drumChannel: setting(channelChoice("The drum channel"), "auto"),
  tempoPercent: setting(TEMPO_PERCENT, 100),
  transpose: setting(TRANSPOSE, 0),
  loop: setting(flag("Loop"), false),
  resetSynth: setting(flag("Resetting the synth"), true),
  sendClock: setting(flag("Sending MIDI clock"), false),
  followClock: setting(flag("Following a MIDI clock"), false),
  clockOffsetMs: setting(number("The offset from the beat", { min: -1000, max: 1000 }), 0),
  leadMs: setting(number("Lead", { min: 0, max: 5000 }), 150),
};
