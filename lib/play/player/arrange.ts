/** Makes a song ready to be played by a bass, drums and a synth. */
import type { Steps } from "../../base/jobs/steps";
import { CHANNELS } from "../../midi/message";
import { endingNotes } from "../../midi/parts/endings";
import { GENERAL_MIDI_DRUMS } from "../../midi/parts/patches";
import { roleOf, type Roles } from "../../midi/parts/roles";
import { EVENTS_PER_STEP, type PartId, type Song, type SongEvent, type SongPart } from "../../midi/song";
import { transposing } from "./transpose";

export interface Arrangement {
  song: Song;
  /** Those on which the synth plays notes. */
  synthChannels: number[];
}

/** One synth channel has one sound, so a part that would share it with a different one moves to a free channel. */
function synthChannelsOf(song: Song, roles: Roles): { channels: number[]; moves: Map<string, number> } {
  const written = new Set(song.parts.flatMap(({ channels }) => channels));
  const chosen = [roles.bass.channel, roles.drums.channel, GENERAL_MIDI_DRUMS];
  const free = CHANNELS.filter((channel) => !written.has(channel) && !chosen.includes(channel));
  const [owners, moves] = [new Map<number, SongPart>(), new Map<string, number>()];
  for (const part of song.parts) {
    for (const channel of part.channels.filter((one) => roleOf(roles, part.id, one) === "other")) {
      const owner = owners.get(channel) ?? part;
      const clashes = !part.isDrums && (owner.port !== part.port || owner.program !== part.program);
      const to = clashes ? (moves.get(`${part.splitFrom} ${channel}`) ?? free.shift()) : undefined;
      if (to) moves.set(`${part.id} ${channel}`, to);
      owners.set(to ?? channel, to ? part : owner);
    }
  }
  return { channels: [...owners.keys()], moves };
}

function* moving(song: Song, moves: ReadonlyMap<string, number>): Steps<Song> {
  if (moves.size === 0) return song;
  const events: SongEvent[] = [];
  let count = 0;
  for (const event of song.events) {
    if (++count % EVENTS_PER_STEP === 0) yield;
    const { atMs, message, parts = [] } = event;
    const staying: PartId[] = [];
    for (const part of parts) {
      const channel = "channel" in message ? moves.get(`${part} ${message.channel}`) : undefined;
      if (channel && "channel" in message) events.push({ atMs, message: { ...message, channel }, parts: [part] });
      else staying.push(part);
    }
    if (staying.length === parts.length) events.push(event);
    else if (staying.length > 0) events.push({ ...event, parts: staying });
  }
  return { ...song, events };
}

export function* arranging(written: Song, roles: Roles, semitones = 0): Steps<Arrangement> {
  const { channels, moves } = synthChannelsOf(written, roles);
  const song = yield* moving(yield* transposing(yield* endingNotes(written), semitones, roles), moves);
  return { song, synthChannels: channels };
}
