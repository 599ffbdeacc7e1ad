import type { IncomingMessage } from "node:http";
import type { NodeAPI } from "node-red";
import { runJob } from "../../lib/app/jobs/run";
import { inTurns } from "../../lib/base/jobs/steps";
import { SONG_LIMIT_BYTES } from "../../lib/midi/file";
import { findParts, surveyChannels } from "../../lib/midi/parts";
import type { SongLibrary } from "../../lib/play/player/song-library";
import { messageOf } from "../../lib/base/words";
import { checkUpload, editorRoute } from "../shared/routes";
import type { SongFacts } from "./song-facts";

export async function readUpload(body: IncomingMessage): Promise<Buffer> {
  checkUpload(body, "song", SONG_LIMIT_BYTES);
  return Buffer.concat((await body.toArray()) as Buffer[]);
}

export function addSongRoutes(RED: NodeAPI, songLibrary: SongLibrary): void {
  editorRoute(RED, "get", "songs", "midi-player.read", () => songLibrary.list());

  editorRoute(RED, "post", "songs", "midi-player.write", async ({ query, body }) => ({
    file: await runJob("storeSong", { folder: songLibrary.folder, name: query("name"), bytes: await readUpload(body) }),
  }));

  // This opens any path, so it needs the permission of someone who could deploy a player that does.
  editorRoute(RED, "get", "song", "flows.write", async ({ query }): Promise<SongFacts> => {
    try {
      const song = await inTurns(songLibrary.opening(query("file")));
      return { name: song.name, durationMs: song.durationMs, channels: surveyChannels(song), ...findParts(song) };
    } catch (error) {
      return { problem: messageOf(error) };
    }
  });
}
