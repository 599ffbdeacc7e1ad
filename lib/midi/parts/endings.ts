import type { Steps } from "../../base/jobs/steps";
import { noteOff } from "../message";
import { EVENTS_PER_STEP, type Song, type SongEvent } from "../song";
import { pairingNotes } from "./notes";

/** The song with a note-off after every note-on. */
export function* endingNotes(song: Song): Steps<Song> {
  const notes = yield* pairingNotes(song.events, song.durationMs, ({ parts }) => parts?.[0]);
  const faulty = new Map(notes.filter(({ off, atMs }) => !off || off.atMs === atMs).map((note) => [note.on, note]));
  if (faulty.size === 0) return song;
  const moved = new Set([...faulty.values()].map(({ off }) => off));
  const events: SongEvent[] = [];
  const unended = new Map<string, SongEvent>();
  let count = 0;
  for (const event of song.events) {
    if (++count % EVENTS_PER_STEP === 0) yield;
    const { message, atMs, parts } = event;
    if (message.type !== "noteon") {
      if (!moved.has(event)) events.push(event);
      continue;
    }
    const key = `${parts?.[0]} ${message.channel} ${message.note}`;
    const [earlier, note] = [unended.get(key), faulty.get(event)];
    if (earlier) events.push({ ...earlier, atMs });
    unended.delete(key);
    events.push(event);
    if (note?.off) events.push(note.off);
    else if (note) unended.set(key, { atMs: song.durationMs, message: noteOff(message.channel, message.note), parts });
  }
  return { ...song, events: events.concat([...unended.values()]) };
}
