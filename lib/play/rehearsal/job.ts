import { readSong } from "../../midi/file";
import { Songbook } from "../player/song-library";
import { type Rehearsal, rehearse } from "./rehearse";
import type { Show } from "./show-setup";

export interface RehearsalJob {
  /** A song of the songbook in `folder`, unless `bytes` hold it. */
  name: string;
  folder: string;
  bytes?: Uint8Array;
  show: Show;
}

export function rehearseSong({ name, folder, bytes, show }: RehearsalJob): Rehearsal {
  return rehearse(bytes ? readSong(name, bytes) : new Songbook(folder).open(name), show);
}
