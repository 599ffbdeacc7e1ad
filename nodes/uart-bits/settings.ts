import { MIDI_BAUD } from "../../lib/midi/uart-receiver";
import { number } from "../../lib/base/schema";
import { COMMON, setting } from "../shared/settings";

export const SETTINGS = { ...COMMON, baud: setting(number("Baud rate", { min: 300, max: 4e6 }), MIDI_BAUD) };
