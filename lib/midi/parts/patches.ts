import type { MidiMessage } from "../message";
import { drumSwitchOf, standardOf } from "../system-exclusive";
import { entryOf } from "./notes";

export const GENERAL_MIDI_DRUMS = 10;
const BANK_SELECT = 0;
const [GM2_DRUMS, GM2_MELODY, XG_EFFECT_KITS, XG_DRUMS] = [120, 121, 126, 127];

interface Patch {
  program?: number;
  bank?: number;
  /** As a GS or XG SysEx message has set it. */
  isDrums?: boolean;
}

/** Follows what each channel of one MIDI port is set to play. */
export class Patches {
  private readonly channels = new Map<number, Patch>();
  private isGs = false;
  private hasPlayed = false;

  follow(message: MidiMessage): void {
    if (message.type === "noteon") this.hasPlayed = true;
    else if (message.type === "programchange") this.of(message.channel).program = message.program;
    else if (message.type === "controlchange" && message.controller === BANK_SELECT)
      this.of(message.channel).bank = message.value;
    else if (message.type === "sysex") {
      const [standard, change] = [standardOf(message.data), drumSwitchOf(message.data)];
      if (change) this.of(change.channel).isDrums = change.isDrums;
      if (!standard) return;
      this.isGs = standard === "GS";
      // The tracks of a song's first tick are in no particular order, so an opening reset undoes none of them.
      if (this.hasPlayed) this.channels.clear();
    }
  }

  program(channel: number): number {
    return this.of(channel).program ?? 0;
  }

  isDrums(channel: number): boolean {
    const { isDrums, bank } = this.of(channel);
    if (isDrums !== undefined) return isDrums;
    if (bank === GM2_DRUMS || bank === GM2_MELODY) return bank === GM2_DRUMS;
    // In GS, these two banks hold the pitched sounds of the MT-32 and CM-32P.
    if (!this.isGs && (bank === XG_DRUMS || bank === XG_EFFECT_KITS)) return true;
    return channel === GENERAL_MIDI_DRUMS;
  }

  private of(channel: number): Patch {
    return entryOf(this.channels, channel, () => ({}));
  }
}
