import { holdOf, runOf } from "../../midi/holds";
import { encode, type MidiMessage } from "../../midi/message";

/**
 * The ending of every note, pedal and bend that each device has ever been sent. If the engine dies, its record of what
 * is sounding dies with it, and these are sent instead.
 */
export class PendingNoteOffs {
  private readonly endings = new Map<string, Map<number, MidiMessage>>();
  private due = new Set<string>();

  /** Real-time path. */
  follow(device: string, message: MidiMessage, releaseVelocity?: number): void {
    const hold = holdOf(message, releaseVelocity) ?? runOf(message);
    if (!hold?.ending) return;
    const endings = this.endings.get(device) ?? new Map<number, MidiMessage>();
    this.endings.set(device, endings.set(hold.key, hold.ending));
  }

  fallDue(): void {
    this.due = new Set(this.endings.keys());
  }

  /** Gives a device's endings once for each death of the engine. */
  collect(device: string): number[][] {
    return this.due.delete(device) ? [...(this.endings.get(device)?.values() ?? [])].map(encode) : [];
  }
}
