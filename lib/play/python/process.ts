import { spawn } from "node:child_process";
import { join } from "node:path";
import { codeOf, messageOf } from "../../base/words";
import { onLines } from "./lines";
import { type Answer, GREETING, LONGEST_LINE, readAnswer } from "./protocol";
import type { Program } from "./script";

const LONGEST_PRINTED_LINE = 2000;
/** For a script to close its files at a deploy, and for the last words of a crash to arrive. */
const GRACE_MS = 500;
const HAS_GROUPS = process.platform !== "win32";
const HOW_TO_GET_PYTHON =
  'Install Python 3.8 or later (on Debian: sudo apt install python3; elsewhere from python.org), or set "Python" in this node to an interpreter or a virtual environment.';

export interface ProcessEvents {
  answer(answer: Answer): void;
  print(line: string): void;
  /** It ended unasked. `why` is a sentence or two. */
  ended(why: string): void;
}

export interface PythonProcess {
  write(request: string): void;
  /** After either of these it gives no answer, and its end is not told. */
  kill(): void;
  close(): Promise<void>;
}

export type StartProcess = (program: Program, events: ProcessEvents) => PythonProcess;

/** Starts the bridge in a process group of its own, so that whatever the script starts ends with it. */
export const startProcess: StartProcess = ({ interpreter, workingFolder }, events) => {
  const child = spawn(interpreter, ["-u", join(__dirname, "bridge.py")], {
    cwd: workingFolder,
    env: { ...process.env, PYTHONIOENCODING: "utf-8:backslashreplace" },
    // The fourth is the lifeline: nothing is written to it, and it closes when this process ends.
    stdio: ["pipe", "pipe", "pipe", "pipe"],
    detached: HAS_GROUPS,
    windowsHide: true,
  });
  let isWanted = true;
  let hasGreeted = false;
  let hasExited = false;
  let lastWords = "";

  const killAll = (): void => {
    if (hasExited || child.pid === undefined) return;
    try {
      process.kill(HAS_GROUPS ? -child.pid : child.pid, "SIGKILL");
    } catch {
      // It has already gone.
    }
  };
  const end = (why: string): void => {
    if (!isWanted) return;
    isWanted = false;
    killAll();
    events.ended(why);
  };
  const print = (line: string, isCut: boolean): void => {
    if (line.trim() === "") return;
    lastWords = line.trimEnd() + (isCut ? "…" : "");
    events.print(lastWords);
  };
  const hear = (line: string, isCut: boolean): void => {
    if (!isWanted) return;
    if (!hasGreeted) {
      hasGreeted = line === GREETING;
      if (!hasGreeted) print(line.slice(0, LONGEST_PRINTED_LINE), isCut);
      return;
    }
    let answer: Answer = { runMs: 0, result: null, error: "The script's result is larger than the limit of 8 MB." };
    try {
      if (!isCut) answer = readAnswer(line);
    } catch {
      end("The script wrote to the pipe that Tutti uses.");
      return;
    }
    events.answer(answer);
  };

  const closed = new Promise<void>((resolve) => child.on("close", () => resolve()));
  child.on("error", (error) => {
    const cause = codeOf(error) === "ENOENT" ? "was not found" : `could not be started (${messageOf(error)})`;
    end(`Python ("${interpreter}") ${cause}. ${HOW_TO_GET_PYTHON}`);
  });
  child.on("exit", (code, signal) => {
    killAll();
    hasExited = true;
    // A process that left the group may still hold the pipes open.
    const limit = setTimeout(() => child.stdio.forEach((pipe) => pipe?.destroy()), GRACE_MS);
    void closed.then(() => {
      clearTimeout(limit);
      const how = signal ?? `exit code ${code ?? 0}`;
      const said = lastWords && `: ${lastWords}`;
      end(
        hasGreeted
          ? `Python crashed (${how}).`
          : `"${interpreter}" did not start (${how}${said}). ${HOW_TO_GET_PYTHON}`,
      );
    });
  });
  // A broken pipe is told once, as the end of the process.
  for (const pipe of child.stdio) pipe?.on("error", () => undefined);
  onLines(child.stdout, LONGEST_LINE, hear);
  onLines(child.stderr, LONGEST_PRINTED_LINE, print);

  return {
    write: (request) => void child.stdin.write(request),
    kill() {
      isWanted = false;
      killAll();
    },
    async close() {
      isWanted = false;
      child.stdin.end();
      const limit = setTimeout(killAll, GRACE_MS);
      await closed;
      clearTimeout(limit);
    },
  };
};
