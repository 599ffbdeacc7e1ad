/** The show's work on whole songs, which runs in another thread. */
import { choiceOf, findRoles, placeOf } from "../../midi/parts/roles";
import { programFamily } from "../../midi/names";
import { SongLibrary } from "../../play/player/song-library";
import { rehearse } from "../../play/rehearsal/rehearse";
import { GUESSED_ARM_TRAVEL_MS, type ShowSetup } from "../../play/rehearsal/show-setup";
import { messageOf } from "../../base/words";
import type { Entry } from "./saved";
import { playerOf } from "./setlist";
import type { Review } from "./view";

export interface ReviewJob extends Entry, Pick<ShowSetup, "strings" | "drums" | "tempoPercent"> {
  folder: string;
}

export function storeSong({ folder, name, bytes }: { folder: string; name: string; bytes: Uint8Array }): string {
  return new SongLibrary(folder).add(name, Buffer.from(bytes));
}

export function reviewSong({ folder, file, silent, ...show }: ReviewJob): Review {
  const song = new SongLibrary(folder).open(file);
  const roles = findRoles(song, show.bassChannel, show.drumChannel);
  const parts = song.parts.map((part) => {
    const {
      id,
      channels: [channel = 1],
      trackName,
      notes,
    } = part;
    const name = trackName.slice(0, 80) || (part.isDrums ? "drums" : programFamily(part.program));
    return {
      channel,
      choice: choiceOf(song, part),
      place: placeOf(part),
      name: part.splitFrom ? `${name}, lowest line` : name,
      notes,
      playedBy: playerOf(id, channel, roles, silent),
    };
  });
  const facts = { durationMs: song.durationMs, parts };
  try {
    const { verdict, headline, text } = rehearse(song, { ...show, transpose: 0, armTravelMs: GUESSED_ARM_TRAVEL_MS });
    return { ...facts, verdict, headline, text };
  } catch (error) {
    // A song that is too long to rehearse can still be played.
    return { ...facts, verdict: "unknown", headline: messageOf(error), text: "" };
  }
}
