import type { MidiType } from "./message";

export const TYPE_LABELS: Record<MidiType, string> = {
  noteon: "Note on",
  noteoff: "Note off",
  controlchange: "Controller",
  programchange: "Program change",
  pitchbend: "Pitch bend",
  polyat: "Key pressure",
  channelat: "Channel pressure",
  sysex: "SysEx",
  clock: "Clock",
  start: "Start",
  continue: "Continue",
  stop: "Stop",
  timecode: "Time code",
  songposition: "Song position",
  songselect: "Song select",
  tunerequest: "Tune request",
  activesensing: "Active sensing",
  reset: "Reset",
};

const PITCHES = ["C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"];

/** Note 43 is "G2": middle C is C4. */
export function noteName(note: number): string {
  return `${PITCHES[note % 12] ?? ""}${Math.floor(note / 12) - 1}`;
}

const FIRST_DRUM = 35;

// prettier-ignore
const DRUMS = [
  "Acoustic kick", "Kick", "Side stick", "Snare", "Hand clap", "Electric snare", "Low floor tom", "Closed hi-hat",
  "High floor tom", "Pedal hi-hat", "Low tom", "Open hi-hat", "Low-mid tom", "High-mid tom", "Crash 1", "High tom",
  "Ride 1", "Chinese cymbal", "Ride bell", "Tambourine", "Splash", "Cowbell", "Crash 2", "Vibraslap", "Ride 2",
  "High bongo", "Low bongo", "Muted high conga", "Open high conga", "Low conga", "High timbale", "Low timbale",
  "High agogo", "Low agogo", "Cabasa", "Maracas", "Short whistle", "Long whistle", "Short guiro", "Long guiro",
  "Claves", "High wood block", "Low wood block", "Muted cuica", "Open cuica", "Muted triangle", "Open triangle",
];

/** The General MIDI drum of a note, if it has one. */
export function drumName(note: number): string | undefined {
  return DRUMS[note - FIRST_DRUM];
}

// prettier-ignore
const FAMILIES = [
  "piano", "tuned percussion", "organ", "guitar", "bass", "strings", "ensemble", "brass", "reed", "pipe",
  "synth lead", "synth pad", "synth effect", "folk instrument", "percussion", "sound effect",
];

/** The General MIDI family of a program, counted from 0 as on the wire. */
export function programFamily(program: number): string {
  return FAMILIES[program >> 3] ?? "";
}
