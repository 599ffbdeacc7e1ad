import { readMidi } from "../../midi/forms";
import type { MidiMessage } from "../../midi/message";
import { ShortNotes } from "../instruments/short-notes";
import { metadataOf } from "./metadata";
import { inFormOf, type TimedMessage } from "./timed-output";

/** Gives the notes in a node's messages their least length. */
export class Lengthening {
  private readonly shortNotes: ShortNotes;

  constructor(
    private readonly id: string,
    shortestMs: number,
  ) {
    this.shortNotes = new ShortNotes(shortestMs);
  }

  /** What to send in this message's place, which is the message itself unless a note-off has to move. */
  apply(msg: TimedMessage): TimedMessage[] {
    const retimed = midiIn(msg).flatMap((message) => this.shortNotes.follow(message, msg.timing.due));
    if (retimed.every(({ cue, replaces }) => !cue && !replaces)) return [msg];
    return retimed.map(({ message, dueMs, cue, replaces }) => ({
      ...inFormOf(msg, message),
      timing: { ...msg.timing, due: dueMs },
      tutti: {
        ...metadataOf(msg),
        ...(cue && { cue: `${this.id}/${cue}` }),
        ...(replaces && { replaces: `${this.id}/${replaces}` }),
      },
    }));
  }

  clear(): void {
    this.shortNotes.clear();
  }
}

function midiIn(msg: TimedMessage): MidiMessage[] {
  try {
    return readMidi(msg);
  } catch {
    // A delay carries anything, such as a lighting cue.
    return [];
  }
}
