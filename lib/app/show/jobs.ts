/** The show's work on whole songs, which runs in another thread. */
import { atOnce } from "../../base/jobs/steps";
import { choiceOf, placeOf } from "../../midi/parts/roles";
import { programFamily } from "../../midi/names";
import { arrangingForBand } from "../../play/band/arrangement";
import type { MemberSetup } from "../../play/band/member";
import { rehearseBand } from "../../play/band/rehearsal";
import { SongLibrary } from "../../play/player/song-library";
import { messageOf } from "../../base/words";
import type { Entry } from "./saved";
import { NOBODY, type PartView, type Review, SONG_TEMPO_RANGE } from "./view";

export interface ReviewJob extends Entry {
  folder: string;
  members: MemberSetup[];
  /** The whole show's, by which the song's own is multiplied. */
  showTempoPercent: number;
}

export function storeSong({ folder, name, bytes }: { folder: string; name: string; bytes: Uint8Array }): string {
  return new SongLibrary(folder).add(name, Buffer.from(bytes));
}

export function reviewSong({ folder, file, members, showTempoPercent, ...entry }: ReviewJob): Review {
  const song = new SongLibrary(folder).open(file);
  const { casting, shifts } = atOnce(arrangingForBand(song, members, entry));
  const parts = song.parts.map((part): PartView => {
    const name = part.trackName.slice(0, 80) || (part.isDrums ? "drums" : programFamily(part.program));
    const { players: [playedBy = NOBODY, ...sharers] = [], doublers = [] } = casting.get(part.id) ?? {};
    return {
      channel: part.channels[0] ?? 1,
      choice: choiceOf(song, part),
      place: placeOf(part),
      name: part.splitFrom ? `${name}, lowest line` : name,
      notes: part.notes,
      playedBy,
      sharers,
      doublers,
      octaves: (shifts.get(part.id)?.get(playedBy) ?? 0) / 12,
    };
  });
  const facts = { durationMs: song.durationMs, parts };
  try {
    const pace = { showTempoPercent, slowestPercent: SONG_TEMPO_RANGE.min };
    const { verdict, headline, text, cures } = rehearseBand(song, members, entry, pace);
    return { ...facts, verdict, headline, text, cures };
  } catch (error) {
    // A song that is too long to rehearse can still be played.
    return { ...facts, verdict: "unknown", headline: messageOf(error), text: "", cures: [] };
  }
}
