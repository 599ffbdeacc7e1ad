import type { IncomingMessage } from "node:http";
import type { NodeAPI } from "node-red";
import { runJob } from "../../lib/app/jobs/run";
import { inTurns } from "../../lib/base/jobs/steps";
import { SONG_LIMIT_BYTES } from "../../lib/midi/file/read";
import { CHANNELS } from "../../lib/midi/message";
import { programFamily } from "../../lib/midi/names";
import { channelsOf, choiceOf, findRoles } from "../../lib/midi/parts/roles";
import type { Song } from "../../lib/midi/song";
import type { SongLibrary } from "../../lib/play/player/song-library";
import { messageOf } from "../../lib/base/words";
import { checkUpload, editorRoute } from "../shared/routes";
import type { ChannelSurvey, SongFacts } from "./song-facts";

export async function readUpload(body: IncomingMessage): Promise<Buffer> {
  checkUpload(body, "song", SONG_LIMIT_BYTES);
  return Buffer.concat((await body.toArray()) as Buffer[]);
}

function surveyChannels({ parts, events }: Song): ChannelSurvey[] {
  const notes = new Map<number, number>();
  for (const { message } of events)
    if (message.type === "noteon") notes.set(message.channel, (notes.get(message.channel) ?? 0) + 1);
  return CHANNELS.flatMap((channel) => {
    const part = parts.find(({ channels }) => channels.includes(channel));
    if (!part) return [];
    const family = part.isDrums ? "drums" : programFamily(part.program);
    return { channel, family, trackName: part.trackName, notes: notes.get(channel) ?? 0 };
  });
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
      const parts = song.parts.filter((part) => choiceOf(song, part) === part.id);
      const { name, durationMs } = song;
      return { name, durationMs, channels: surveyChannels(song), parts, ...channelsOf(findRoles(song)) };
    } catch (error) {
      return { problem: messageOf(error) };
    }
  });
}
