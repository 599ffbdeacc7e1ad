import type { Steps } from "../../base/jobs/steps";
import { noteOff, slotOf } from "../message";
import { type Song, type SongEvent } from "../song";
import { eachInSteps, entryOf, pairingNotes } from "./notes";

/** Whether each note is ended, and later than it starts. Most songs are so, and this costs far less than pairing. */
function* isEveryNoteEnded({ events }: Song): Steps<boolean> {
  type Keys = Map<number, { held: number; struckMs: number }>;
  const byPart = new Map<unknown, Keys>();
  const [newKeys, newKey] = [(): Keys => new Map(), () => ({ held: 0, struckMs: NaN })];
  let doubtful = 0;
  yield* eachInSteps(events, ({ message, atMs, parts }) => {
    if (message.type !== "noteon" && message.type !== "noteoff") return;
    const key = entryOf(entryOf(byPart, parts?.[0], newKeys), slotOf(message.channel, message.note), newKey);
    if (message.type === "noteon") {
      key.held++;
      key.struckMs = atMs;
      doubtful++;
    } else if (key.held > 0) {
      key.held--;
      if (atMs !== key.struckMs) doubtful--;
    }
  });
  return doubtful === 0;
}

/** The song with a note-off after every note-on. */
export function* endingNotes(song: Song): Steps<Song> {
  if (yield* isEveryNoteEnded(song)) return song;
  const notes = yield* pairingNotes(song.events, song.durationMs, ({ parts }) => parts?.[0]);
  const faulty = new Map(notes.filter(({ off, atMs }) => !off || off.atMs === atMs).map((note) => [note.on, note]));
  if (faulty.size === 0) return song;
  const moved = new Set([...faulty.values()].map(({ off }) => off));
  const events: SongEvent[] = [];
  const unended = new Map<string, SongEvent>();
  yield* eachInSteps(song.events, (event) => {
    const { message, atMs, parts } = event;
    if (message.type !== "noteon") {
      if (!moved.has(event)) events.push(event);
      return;
    }
    const note = faulty.get(event);
    const key = note || unended.size > 0 ? `${parts?.[0]} ${message.channel} ${message.note}` : "";
    const earlier = unended.get(key);
    if (earlier) events.push({ ...earlier, atMs });
    unended.delete(key);
    events.push(event);
    if (note?.off) events.push(note.off);
    else if (note) unended.set(key, { atMs: song.durationMs, message: noteOff(message.channel, message.note), parts });
  });
  for (const off of unended.values()) events.push(off);
  return { ...song, events };
}
