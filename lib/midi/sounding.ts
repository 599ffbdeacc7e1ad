import { holdOf, isNoteKey, runOf } from "./holds";
import { CHANNELS, CONTROLLER, type MidiMessage, normalised, slotOf } from "./message";

/** Some synths stack a repeated note and want a note-off for each. Some pads never send any, so a release needs a cap. */
const DEEPEST_STACK = 4;

/** What silences a device whose state is unknown. */
export const PANIC_MESSAGES: readonly MidiMessage[] = CHANNELS.flatMap((channel) =>
  [CONTROLLER.sustain, CONTROLLER.allNotesOff, CONTROLLER.allSoundOff].map((controller): MidiMessage => ({
    type: "controlchange",
    channel,
    controller,
    value: 0,
  })),
);

/** Follows what a stream of messages leaves sounding, so that it can be let go. */
export class Sounding {
  private readonly held = new Map<number, { ending: MidiMessage; depth: number }>();

  get isSilent(): boolean {
    return this.held.size === 0;
  }

  /** Whether this is the note-off of a note that is not sounding. */
  endsNothing(sent: MidiMessage): boolean {
    const message = normalised(sent);
    return message.type === "noteoff" && !this.held.has(slotOf(message.channel, message.note));
  }

  /** Real-time path. All Notes Off is not trusted, because a robot's firmware may not know it. */
  follow(message: MidiMessage, releaseVelocity?: number): void {
    const hold = holdOf(message, releaseVelocity) ?? runOf(message);
    if (!hold) return;
    const { key, ending } = hold;
    const before = isNoteKey(key) ? this.held.get(key) : undefined;
    if (ending) this.held.set(key, { ending, depth: (before?.depth ?? 0) + 1 });
    else if (before && before.depth > 1) before.depth--;
    else this.held.delete(key);
  }

  /** Forgets everything, and gives the messages that end notes, lift pedals, centre wheels and stop a sequencer. */
  release(): MidiMessage[] {
    const held = [...this.held];
    this.held.clear();
    const rank = (key: number): number => (isNoteKey(key) ? 0 : key);
    return held
      .sort(([a], [b]) => rank(a) - rank(b))
      .flatMap(([, { ending, depth }]) =>
        Array.from({ length: Math.min(depth, DEEPEST_STACK) }, () => ({ ...ending })),
      );
  }
}
