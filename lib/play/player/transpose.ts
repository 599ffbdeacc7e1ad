import type { Steps } from "../../base/jobs/steps";
import { GENERAL_MIDI_DRUMS } from "../../midi/parts";
import { EVENTS_PER_STEP, type Song, type SongEvent } from "../../midi/song";

/** A note that would leave MIDI's range comes back by octaves. */
export function transposedNote(note: number, semitones: number): number {
  let moved = note + semitones;
  while (moved < 0) moved += 12;
  while (moved > 127) moved -= 12;
  return moved;
}

/** The song in another key. A drum's note names the drum, so it stays. */
export function* transposing(song: Song, semitones: number, drumChannel: number | null): Steps<Song> {
  if (semitones === 0) return song;
  const events: SongEvent[] = [];
  for (const event of song.events) {
    const { atMs, message } = event;
    if (!("note" in message) || message.channel === drumChannel || message.channel === GENERAL_MIDI_DRUMS)
      events.push(event);
    else events.push({ atMs, message: { ...message, note: transposedNote(message.note, semitones) } });
    if (events.length % EVENTS_PER_STEP === 0) yield;
  }
  return { ...song, events };
}
