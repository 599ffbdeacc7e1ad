import { readSong } from "../../midi/file/read";
import { SongLibrary } from "../player/song-library";
import { type Rehearsal, rehearse } from "./rehearse";
import type { KeyedPlaying } from "./keys";
import { type KeyRehearsal, rehearseKeys } from "./rehearse-keys";
import type { ShowSetup } from "./show-setup";

export interface RehearsalJob {
  /** A song of the song library in `folder`, unless `bytes` hold it. */
  name: string;
  folder: string;
  bytes?: Uint8Array;
  show: ShowSetup;
}

export function rehearseSong({ name, folder, bytes, show }: RehearsalJob): Rehearsal {
  return rehearse(bytes ? readSong(name, bytes) : new SongLibrary(folder).open(name), show);
}

export type KeyRehearsalJob = Omit<RehearsalJob, "show"> & { keys: KeyedPlaying };

export function rehearseSongOnKeys({ name, folder, bytes, keys }: KeyRehearsalJob): KeyRehearsal {
  return rehearseKeys(bytes ? readSong(name, bytes) : new SongLibrary(folder).open(name), keys);
}
