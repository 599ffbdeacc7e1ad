import type { Steps } from "../../base/jobs/steps";
import { roleOf, type Roles } from "../../midi/parts/roles";
import { EVENTS_PER_STEP, type Song, type SongEvent } from "../../midi/song";

/** A note that would leave MIDI's range comes back by octaves. */
export function transposedNote(note: number, semitones: number): number {
  let moved = note + semitones;
  while (moved < 0) moved += 12;
  while (moved > 127) moved -= 12;
  return moved;
}

/** The song in another key. A drum's note names the drum, so it stays. */
export function* transposing(song: Song, semitones: number, roles: Roles): Steps<Song> {
  if (semitones === 0) return song;
  const drums = new Set(song.parts.filter(({ isDrums }) => isDrums).map(({ id }) => id));
  const events: SongEvent[] = [];
  for (const event of song.events) {
    const { message, parts: [part] = [] } = event;
    if (!("note" in message) || (part && drums.has(part)) || roleOf(roles, part, message.channel) === "drums")
      events.push(event);
    else events.push({ ...event, message: { ...message, note: transposedNote(message.note, semitones) } });
    if (events.length % EVENTS_PER_STEP === 0) yield;
  }
  return { ...song, events };
}
