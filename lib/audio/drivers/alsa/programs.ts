/** Running ALSA's own arecord and aplay. */
import { type ChildProcessWithoutNullStreams, execFile, spawn } from "node:child_process";
import { codeOf } from "../../../base/words";
import type { Way } from "../sound-system";

const PROGRAMS = { input: "arecord", output: "aplay" };
const LONGEST_ANSWER_MS = 5000;

/** Their messages are read here, so they must not be translated. */
const untranslated = (): NodeJS.ProcessEnv => ({ ...process.env, LC_ALL: "C" });

export function start(way: Way, args: string[]): ChildProcessWithoutNullStreams {
  return spawn(PROGRAMS[way], args, { env: untranslated() });
}

export type Ask = (way: Way, args: string[]) => Promise<string>;

/** All that the program prints, whether or not it succeeds. */
export const ask: Ask = (way, args) =>
  new Promise((resolve, reject) => {
    const options = { env: untranslated(), timeout: LONGEST_ANSWER_MS, killSignal: "SIGKILL" } as const;
    execFile(PROGRAMS[way], args, options, (error, stdout, stderr) => {
      if (codeOf(error) !== "ENOENT") {
        resolve(stdout + stderr);
        return;
      }
      reject(new Error(`Live audio needs ALSA's ${PROGRAMS[way]}. On Debian or Ubuntu: sudo apt install alsa-utils`));
    });
  });

/** The reason in a line such as "arecord: main:831: audio open error: No such device". */
export function complaintIn(text: string): string | undefined {
  return /^a(?:record|play): \w+:\d+: (.*)$/m.exec(text)?.[1];
}
