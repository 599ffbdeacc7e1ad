import { readSong } from "../../midi/file/read";
import { SongLibrary } from "../player/song-library";
import type { RehearsalJob } from "../rehearsal/job";
import type { Choices } from "./choices";
import type { MemberSetup } from "./member";
import { type BandRehearsal, rehearseBand } from "./rehearsal";

export type BandRehearsalJob = Omit<RehearsalJob, "show"> & { members: MemberSetup[]; choices: Choices };

export function rehearseSongOnBand({ name, folder, bytes, members, choices }: BandRehearsalJob): BandRehearsal {
  const song = bytes ? readSong(name, bytes) : new SongLibrary(folder).open(name);
  return rehearseBand(song, members, choices, { showTempoPercent: 100, slowestPercent: 10 });
}
