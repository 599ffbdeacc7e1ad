/**
 * Only the thread that started a program can collect its exit. If that thread is ended first, the program stays a
 * zombie for as long as Node-RED runs. So a cancelled job's programs are ended before its threads are.
 */
import { setTimeout as sleep } from "node:timers/promises";
import { getEnvironmentData, setEnvironmentData } from "node:worker_threads";

const KEY = "tutti:cancellation";
const [IS_CANCELLED, PROGRAMS] = [0, 1];
const LOOK_EVERY_MS = 10;
const MOST_LOOKS = 200;

/** Starts a thread. `endPrograms` resolves once no program runs that it, or a thread of its own, has started. */
export function startCancellable<T>(start: () => T): { thread: T; endPrograms: () => Promise<void> } {
  const [state, inherited] = [new Int32Array(new SharedArrayBuffer(8)), getEnvironmentData(KEY)];
  const endPrograms = async (): Promise<void> => {
    Atomics.store(state, IS_CANCELLED, 1);
    for (let looks = 0; Atomics.load(state, PROGRAMS) > 0 && looks < MOST_LOOKS; looks++) await sleep(LOOK_EVERY_MS);
  };
  setEnvironmentData(KEY, state);
  try {
    return { thread: start(), endPrograms };
  } finally {
    setEnvironmentData(KEY, inherited);
  }
}

/** `run` starts a program, kills it when the signal aborts, and settles only once it has ended. */
export async function untilCancelled<T>(run: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const state = (getEnvironmentData(KEY) as Int32Array | undefined) ?? new Int32Array(2);
  const controller = new AbortController();
  const look = (): void => {
    if (Atomics.load(state, IS_CANCELLED)) controller.abort();
  };
  const timer = setInterval(look, LOOK_EVERY_MS);
  // Counted before the first look, so that a cancellation either stops the start or waits for the end.
  Atomics.add(state, PROGRAMS, 1);
  try {
    look();
    controller.signal.throwIfAborted();
    return await run(controller.signal);
  } finally {
    clearInterval(timer);
    Atomics.sub(state, PROGRAMS, 1);
  }
}
