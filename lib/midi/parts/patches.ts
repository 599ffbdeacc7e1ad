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
  private readonly standards = new Set<string>();
  private hasPlayed = false;

  follow(message: MidiMessage): void {
    if (message.type === "noteon") this.hasPlayed = true;
    else if (message.type === "programchange") this.of(message.channel).program = message.program;
    else if (message.type === "controlchange" && message.controller === BANK_SELECT) {
      const patch = this.of(message.channel);
      patch.bank = message.value;
      // In XG, choosing a kit's bank sets the Part Mode.
      if (this.isXgKit(patch.bank)) patch.isDrums = undefined;
    } else if (message.type === "sysex") {
      const [standard, change] = [standardOf(message.data), drumSwitchOf(message.data)];
      if (change) this.of(change.channel).isDrums = change.isDrums;
      if (!standard) return;
      // The tracks of a song's first tick are in no particular order, so an opening reset undoes none of them.
      if (this.hasPlayed) {
        this.channels.clear();
        this.standards.clear();
      }
      this.standards.add(standard);
    }
  }

  program(channel: number): number {
    return this.of(channel).program ?? 0;
  }

  isDrums(channel: number): boolean {
    const { isDrums, bank } = this.of(channel);
    if (isDrums !== undefined) return isDrums;
    if (bank === GM2_DRUMS || bank === GM2_MELODY) return bank === GM2_DRUMS;
    return this.isXgKit(bank) || channel === GENERAL_MIDI_DRUMS;
  }

  /** In GS, these banks hold the pitched sounds of the MT-32 and CM-32P. Many XG songs send a GS reset as well. */
  private isXgKit(bank: number | undefined): boolean {
    return (bank === XG_DRUMS || bank === XG_EFFECT_KITS) && (this.standards.has("XG") || !this.standards.has("GS"));
  }

  private of(channel: number): Patch {
    return entryOf(this.channels, channel, () => ({}));
  }
}
