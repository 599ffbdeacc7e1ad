import { holdOf } from "../../midi/holds";
import { CONTROLLER, type MidiMessage, slotOf } from "../../midi/message";
import type { SongEvent } from "../../midi/song";

/** Data entry and parameter selection make sense only as a sequence, so none of them supersedes another (MIDI 1.0). */
const PARAMETER_CONTROLLERS = new Set([6, 38, 96, 97, 98, 99, 100, 101]);
const BANK_CONTROLLERS = new Set([0, 32]);
const RESET_CONTROLLERS = 121;
/** Modulation, volume, pan and expression, as General MIDI starts them. */
const LEVELS = new Map([
  [1, 0],
  [7, 100],
  [10, 64],
  [11, 127],
]);

/** The programs, controllers and bends in force after these events, so that a song can start from the middle. */
export function chase(events: readonly SongEvent[]): MidiMessage[] {
  const latest = new Map<string | number, MidiMessage>();
  for (const [index, { message }] of events.entries()) {
    if (message.type !== "controlchange") {
      if (message.type !== "programchange" && message.type !== "pitchbend") continue;
      latest.delete(`${message.channel} ${message.type}`);
      latest.set(`${message.channel} ${message.type}`, message);
      continue;
    }
    const { channel, controller } = message;
    if (controller === RESET_CONTROLLERS) {
      for (const undone of ["pitchbend", CONTROLLER.sustain]) latest.delete(`${channel} ${undone}`);
    } else if (controller >= CONTROLLER.allSoundOff) continue;
    const key = PARAMETER_CONTROLLERS.has(controller) ? index : `${channel} ${controller}`;
    // A bank keeps its first place, which is ahead of the program that it chooses from.
    if (!BANK_CONTROLLERS.has(controller)) latest.delete(key);
    latest.set(key, message);
  }
  return [...latest.values()];
}

/** Whether a pause undoes this message, so that it must be sent again on resuming. */
export function isUndoneByPause(message: MidiMessage): boolean {
  return holdOf(message)?.ending !== undefined;
}

/** The levels that have been moved. Without putting them back, what follows a fade-out could be silent. */
export class Levels {
  private readonly moved = new Map<number, MidiMessage>();

  follow(message: MidiMessage): void {
    if (message.type !== "controlchange") return;
    const [key, value] = [slotOf(message.channel, message.controller), LEVELS.get(message.controller)];
    if (value === undefined || value === message.value) this.moved.delete(key);
    else this.moved.set(key, { ...message, value });
  }

  /** The messages that put them back. */
  get resets(): MidiMessage[] {
    return [...this.moved.values()];
  }
}
