import { type ChildProcess, fork } from "node:child_process";
import type { Socket } from "node:net";
import { Batcher } from "../batcher";
import { wantsOwnSession } from "./priority";
import type { Link, LinkEvents, Report, Request } from "./protocol";

/**
 * The collector has no threads to compete for the cores just when a message is on its way, and a small nursery keeps its
 * pauses short. Code is compiled at the start, and not when the first note is due.
 */
const V8_FLAGS = ["--single-threaded-gc", "--max-semi-space-size=1", "--no-lazy"];

/** A whole chord is handed over before any other node can stall the event loop. */
const BATCHES = { singles: 8, most: 100, later: setImmediate };

/** Starts a process that is to keep time. */
export function forkTimekeeper(script: string, args: string[] = []): ChildProcess {
  // RtMidi prints a complaint at every failed attempt, so stderr is kept only to explain a crash.
  return fork(script, args, {
    execArgv: V8_FLAGS,
    stdio: ["ignore", "ignore", "pipe", "ipc"],
    // On Windows, Node otherwise kills its children as it dies, before this one could end its notes.
    detached: process.platform === "win32" || wantsOwnSession(),
  });
}

/** Starts the I/O process from its entry file, `script`. It never keeps this process alive, and it ends when this one does. */
export function forkIoProcess(script: string, events: LinkEvents): Link {
  const child = forkTimekeeper(script);
  let lastWords = "";
  let ended = false;
  const end = (cause: string): void => {
    if (!ended) events.lost(cause);
    ended = true;
  };
  child.stderr?.on("data", (chunk: Buffer) => (lastWords = chunk.toString().trim().slice(-200)));
  child.on("message", (reports: Report[]) => {
    for (const report of reports) if (!ended) events.report(report);
  });
  child.on("error", (error) => end(error.message));
  child.on("exit", (code, signal) => end(signal ?? (code === 0 ? "it was told to stop" : lastWords)));

  child.unref();
  child.channel?.unref();
  (child.stderr as Socket | null)?.unref();
  const requests = new Batcher<Request>(BATCHES, (batch) => {
    // A closed channel is reported once, by "exit".
    if (child.connected) child.send(batch, () => undefined);
  });
  return {
    request: (request) => requests.add(request),
    end(cause) {
      child.kill("SIGKILL");
      end(cause);
    },
  };
}
