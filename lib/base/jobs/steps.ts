/** Work that is done on the event loop, because its result is too large to copy from a thread. */
import { setImmediate as nextTurn } from "node:timers/promises";
import { trackWork } from "./pending-work";

/** It yields whenever it has worked for a few ms. */
export type Steps<T> = Generator<void, T, void>;

export function atOnce<T>(steps: Steps<T>): T {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

async function remainder<T>(steps: Steps<T>, signal?: AbortSignal): Promise<T> {
  for (;;) {
    await nextTurn();
    signal?.throwIfAborted();
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** Takes a step for each turn of the event loop. Work of a single step is done at once, and gives no promise. */
export function inTurns<T>(steps: Steps<T>, signal?: AbortSignal): T | Promise<T> {
  const step = steps.next();
  return step.done ? step.value : trackWork(remainder(steps, signal));
}
