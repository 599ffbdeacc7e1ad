import type { Clock } from "../../base/time/clock";
import { Board, type Listening } from "./board";
import type { OpenLink } from "./link";

/** Where a board is plugged in. It is opened on first use and kept open, because opening resets it for seconds. */
export class BoardConnection {
  /** Set while the board listens, so that one node can start that and another end it. */
  listening: Listening | undefined;
  /** The triggers that it has reported meanwhile. */
  heard = 0;
  private opening: Promise<Board> | undefined;

  constructor(
    private readonly link: OpenLink,
    private readonly clock: Clock,
    private readonly name: string,
  ) {}

  /** A board that was lost is opened again. */
  open(): Promise<Board> {
    const afresh = (): Promise<Board> => Board.open(this.link, this.clock, this.name);
    return (this.opening = this.opening?.then((board) => (board.failure ? afresh() : board), afresh) ?? afresh());
  }

  async stop(): Promise<void> {
    await (await this.opening?.catch(() => undefined))?.stop();
  }

  async close(): Promise<void> {
    await (await this.opening?.catch(() => undefined))?.close();
  }
}
