import { MIDI_TYPES, type MidiType } from "../../lib/midi/message";
import { choice, field, numberList, text } from "../../lib/base/schema";
import { COMMON, setting } from "../shared/settings";

const TYPES = field("Types", `a list out of ${MIDI_TYPES.join(", ")}`, (value): MidiType[] | undefined => {
  const names = new Set(
    String(value)
      .split(/[\s,]+/)
      .filter(Boolean),
  );
  const types = MIDI_TYPES.filter((type) => names.has(type));
  return types.length === names.size ? types : undefined;
});

export const SETTINGS = {
  ...COMMON,
  port: setting(text("Port"), ""),
  /** An empty list of channels or types lets all of them through. */
  channels: setting(numberList("Channels", 16), ""),
  types: setting(TYPES, ""),
  format: setting(choice("Output", ["message", "bytes", "contrib"]), "message"),
};
