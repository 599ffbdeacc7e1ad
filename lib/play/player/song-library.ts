import { existsSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, join, parse } from "node:path";
import { filesIn, locate, plainName, shortened } from "../../base/file-names";
import { cannotWrite, makeFolder, readSmallFile, writeWhole } from "../../base/files";
import { atOnce, type Steps } from "../../base/jobs/steps";
import { readingSong, readSong, SONG_LIMIT_BYTES } from "../../midi/file/read";
import type { Song } from "../../midi/song";
import { demoSong } from "./demo-song";

export const DEMO = "demo";

const SONG_FILE = /\.(mid|midi|kar|rmi|smf)$/i;

/** The songs that a player can name: the demo, the files in the user's songs folder, and any other path. */
export class SongLibrary {
  constructor(readonly folder: string) {}

  list(): string[] {
    return filesIn(this.folder, SONG_FILE);
  }

  open(name: string): Song {
    return atOnce(this.opening(name));
  }

  *opening(name: string): Steps<Song> {
    if (name === DEMO) return demoSong();
    return yield* readingSong(basename(name), readSmallFile(locate(this.folder, name), SONG_LIMIT_BYTES));
  }

  /** Keeps a song that can be played, inside the folder whatever it is called, and never over another one. */
  add(name: string, bytes: Buffer): string {
    readSong(name, bytes);
    const plain = plainName(name);
    const { name: stem, ext } = parse(SONG_FILE.test(plain) ? plain : `${plain || "song"}.mid`);
    for (let copy = 1; ; copy++) {
      const file = `${shortened(stem)}${copy > 1 ? ` (${copy})` : ""}${ext}`;
      const path = join(this.folder, file);
      if (!existsSync(path)) this.keep(path, bytes);
      else if (statSync(path).size !== bytes.length || !bytes.equals(readSmallFile(path, bytes.length))) continue;
      return file;
    }
  }

  private keep(path: string, bytes: Buffer): void {
    let isOurs = false;
    try {
      makeFolder(this.folder);
      // This claims the name, because another thread may be adding a song too.
      writeFileSync(path, "", { flag: "wx" });
      isOurs = true;
      writeWhole(path, [bytes]);
    } catch (error) {
      if (isOurs) rmSync(path, { force: true });
      throw cannotWrite(`Cannot save the song "${basename(path)}"`, error);
    }
  }
}
