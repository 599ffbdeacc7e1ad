import { inTurns, type Steps } from "../../base/jobs/steps";
import { MOST_WAITING } from "../../base/jobs/queue";

class Dropped extends Error {}

/** Obeys commands in the order in which they came. Each is obeyed at once, unless a long song is being opened. */
export class CommandsInOrder {
  private controller = new AbortController();
  private last: Promise<void> | undefined;
  private waiting = 0;

  add(steps: Steps<void>): Promise<void> | void {
    if (this.waiting >= MOST_WAITING)
      throw new Error(`${MOST_WAITING} commands are waiting for a song to open, which is the limit.`);
    const { signal } = this.controller;
    const work = this.last
      ? this.last.then(() => (signal.aborted ? undefined : inTurns(steps, signal)))
      : inTurns(steps, signal);
    if (!work) return;
    this.waiting++;
    const done = work.finally(() => {
      this.waiting--;
      if (this.last === last) this.last = undefined;
    });
    const last: Promise<void> = (this.last = done.catch(() => undefined));
    return done.catch((error: unknown) => {
      if (!(error instanceof Dropped)) throw error;
    });
  }

  /** Gives up the song that is being opened, and the commands behind it. */
  drop(): void {
    this.controller.abort(new Dropped());
    this.controller = new AbortController();
    this.last = undefined;
  }
}
