import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { openRecording } from "../../audio/recordings/survey";
import { packageVersion } from "../../base/version";
import { listenToSong } from "../../measure/listening/song";
import { describeHeardSong } from "../../measure/listening/words";
import { SongLibrary } from "../../play/player/song-library";
import type { ListenCall } from "./listen-arguments";

const unshown = (): void => undefined;

/** Gives what to print. */
export async function runListen({ take, song: name, inputs, startMs, json, out }: ListenCall): Promise<string> {
  // The collector's nursery would grow with a long take. A small one also stays in the processor's cache.
  setFlagsFromString("--semi-space-growth-factor=1");
  const song = new SongLibrary(".").open(name);
  const recording = openRecording({ files: [take] }, unshown);
  const heard = listenToSong({ recording, song, inputs, startMs }, unshown);
  const lines = [describeHeardSong(heard)];
  if (out !== undefined) {
    const { LISTENING_FILES, saveListening } = await import("../../measure/report/listening.js");
    saveListening(heard, recording, out, packageVersion());
    lines.push(`The report is ${join(out, LISTENING_FILES.report)}`);
  }
  return json ? JSON.stringify(heard, null, 2) : lines.join("\n\n");
}
