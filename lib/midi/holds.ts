import { CONTROLLER, type MidiMessage, noteOff, silencesChannel, slotOf } from "./message";

/** Keys come in three ranges, each as large as the slots of all channels. Notes have the first. */
const CONTROLLERS = slotOf(17, 0);
const WHEELS = 2 * CONTROLLERS;
const SEQUENCER = 3 * CONTROLLERS;
/** Sustain, sostenuto and hold 2 each keep a note sounding after its note-off (MIDI 1.0). */
const HOLDING_PEDALS: readonly number[] = [CONTROLLER.sustain, 66, 69];

/** Something that one message starts and another ends: a note, a pedal, or a bend. */
export interface Hold {
  key: number;
  /** The message that ends it. Absent if this one does. */
  ending?: MidiMessage;
}

export function holdOf(midi: MidiMessage | undefined, releaseVelocity = 0): Hold | undefined {
  if (midi?.type === "noteon" || midi?.type === "noteoff") {
    const ending = startsNote(midi) ? noteOff(midi.channel, midi.note, releaseVelocity) : undefined;
    return { key: slotOf(midi.channel, midi.note), ending };
  }
  const isPedal = midi?.type === "controlchange" && HOLDING_PEDALS.includes(midi.controller);
  if (!isPedal && midi?.type !== "pitchbend") return undefined;
  return {
    key: isPedal ? CONTROLLERS + slotOf(midi.channel, midi.controller) : WHEELS + midi.channel,
    ending: midi.value === 0 ? undefined : { ...midi, value: 0 },
  };
}

/** A sequencer that has been started has to be stopped, as a note has to be ended. */
export function runOf({ type }: MidiMessage): Hold | undefined {
  if (type === "start" || type === "continue") return { key: SEQUENCER, ending: { type: "stop" } };
  return type === "stop" ? { key: SEQUENCER } : undefined;
}

export const isNoteKey = (key: number): boolean => key < CONTROLLERS;

export const startsNote = (midi: MidiMessage | undefined): boolean => midi?.type === "noteon" && midi.velocity > 0;

/** Names what a message lets go of, if anything: a hold, or all the notes of a channel. */
export function endedBy(midi: MidiMessage): number | undefined {
  if (silencesChannel(midi)) return CONTROLLERS + slotOf(midi.channel, midi.controller);
  const hold = holdOf(midi);
  return hold?.ending ? undefined : hold?.key;
}

/** Clock ticks count, because a sequencer that gets a second's worth at once plays a second's notes at once. */
export const setsOffSound = (midi: MidiMessage): boolean => startsNote(midi) || midi.type === "clock";

/** Bank select, data entry, the pedals, parameter numbers and mode messages mean something only in their order. */
const isStep = (controller: number): boolean =>
  [0, 6, 32, 38].includes(controller) || (controller >= 64 && controller <= 69) || controller >= 96;

/** Names the level that a message sets, if a later one for the same level makes it needless. */
export function levelOf(midi: MidiMessage): string | undefined {
  if (midi.type === "pitchbend" || midi.type === "channelat") return `${midi.type} ${midi.channel}`;
  if (midi.type === "polyat") return `polyat ${midi.channel} ${midi.note}`;
  return midi.type === "controlchange" && !isStep(midi.controller) ? `${midi.channel} ${midi.controller}` : undefined;
}
