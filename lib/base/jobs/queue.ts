import { trackWork } from "./pending-work";

export const MOST_WAITING = 1000;

/** Runs tasks one after another, in the order in which they came. */
export class TaskQueue {
  private last: Promise<unknown> = Promise.resolve();
  private readonly controllers = new Set<AbortController>();

  get size(): number {
    return this.controllers.size;
  }

  async add<T>(task: (signal: AbortSignal) => Promise<T>): Promise<T> {
    if (this.size >= MOST_WAITING)
      throw new Error(`${MOST_WAITING} messages are already waiting here, which is the limit. Send them more slowly.`);
    const controller = new AbortController();
    this.controllers.add(controller);
    const turn = this.last.then(() => {
      controller.signal.throwIfAborted();
      return task(controller.signal);
    });
    this.last = turn.catch(() => undefined);
    try {
      return await trackWork(turn);
    } finally {
      this.controllers.delete(controller);
    }
  }

  /** Aborts the running task and all that wait. It settles when they have ended. */
  async cancel(reason: Error): Promise<void> {
    for (const controller of this.controllers) controller.abort(reason);
    await this.last;
  }
}
