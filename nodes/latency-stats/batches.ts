import type { Message } from "../../lib/play/routing/timed-output";
import { Cancelled, type LabContext, type Turn } from "../shared/lab";

/** Gathers the messages that come while a result is being worked out, so that a burst costs one analysis. */
export class Batches {
  private open: { messages: Message[]; done: Promise<void> } | undefined;

  constructor(private readonly inTurn: LabContext["inTurn"]) {}

  /** Later messages go into a new batch. */
  seal(): void {
    this.open = undefined;
  }

  /** `work` is used only if this message opens a batch. */
  add(msg: Message, work: (messages: Message[], turn: Turn) => Promise<void>): Promise<void> {
    if (this.open) {
      this.open.messages.push(msg);
      // A failure of the whole batch is told once, with its first message.
      return this.open.done.catch((error: unknown) => (error instanceof Cancelled ? Promise.reject(error) : undefined));
    }
    const messages = [msg];
    const sealOwn = (): void => {
      if (this.open?.messages === messages) this.seal();
    };
    const done = this.inTurn((turn) => {
      sealOwn();
      return work(messages, turn);
    });
    this.open = { messages, done };
    return done.finally(sealOwn);
  }
}
