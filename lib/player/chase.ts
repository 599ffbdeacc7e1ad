import { CONTROLLER, type MidiMessage } from "../midi/message";
import type { SongEvent } from "../midi/song";

/** Data entry and parameter selection make sense only as a sequence, so none of them supersedes another (MIDI 1.0). */
const PARAMETER_CONTROLLERS = new Set([6, 38, 96, 97, 98, 99, 100, 101]);
const BANK_CONTROLLERS = new Set([0, 32]);

/** The programs, controllers and bends in force after these events, so that a song can start from the middle. */
export function chase(events: readonly SongEvent[]): MidiMessage[] {
  const latest = new Map<string | number, MidiMessage>();
  for (const [index, { message }] of events.entries()) {
    let key: string | number;
    if (message.type === "programchange" || message.type === "pitchbend") key = `${message.channel} ${message.type}`;
    else if (message.type !== "controlchange" || message.controller >= CONTROLLER.allSoundOff) continue;
    else key = PARAMETER_CONTROLLERS.has(message.controller) ? index : `${message.channel} ${message.controller}`;
    // A bank keeps its first place, which is ahead of the program that it chooses from.
    if (message.type !== "controlchange" || !BANK_CONTROLLERS.has(message.controller)) latest.delete(key);
    latest.set(key, message);
  }
  return [...latest.values()];
}

/** Whether a pause undoes this message, so that it must be sent again on resuming. */
export function isUndoneByPause(message: MidiMessage): boolean {
  if (message.type === "pitchbend") return message.value !== 0;
  return message.type === "controlchange" && message.controller === CONTROLLER.sustain && message.value !== 0;
}
