import type { Clock } from "../../base/time/clock";
import { type BoardError, boardErrors } from "./errors";
import { LineReader } from "./line-reader";
import type { ByteLink, OpenLink } from "./link";
import { Watchdog } from "../../base/time/watchdog";

/** Whoever is waiting for the board. */
export interface LineHandler {
  line(line: string): void;
  ticks(count: number): void;
  failed(error: BoardError): void;
}

/** A link as lines of text, with one handler at a time. Its first failure is final, and lets the port go. */
export class TextLink {
  readonly watchdog: Watchdog;
  private readonly reader = new LineReader(
    (line) => this.handler?.line(line),
    (count) => this.handler?.ticks(count),
  );
  private handler: LineHandler | undefined;
  private link: ByteLink | undefined;
  private ended: BoardError | undefined;
  private released: Promise<void> | undefined;

  constructor(
    readonly name: string,
    clock: Clock,
  ) {
    this.watchdog = new Watchdog(clock);
  }

  get failure(): BoardError | undefined {
    return this.ended;
  }

  get unfinishedLine(): string {
    return this.reader.unfinished;
  }

  async open(openLink: OpenLink): Promise<void> {
    this.link = await openLink({
      data: (bytes) => this.reader.feed(bytes),
      lost: (cause) => this.fail(boardErrors.unplugged(this.name, cause)),
    });
    if (this.ended) await this.release();
  }

  hear(handler: LineHandler | undefined): void {
    this.watchdog.clear();
    this.handler = handler;
  }

  say(text: string): void {
    if (!this.ended) this.link?.write([...Buffer.from(text, "latin1")]);
  }

  fail(error: BoardError): void {
    if (this.ended) return;
    this.ended = error;
    const { handler } = this;
    this.hear(undefined);
    void this.release();
    handler?.failed(error);
  }

  async close(): Promise<void> {
    this.fail(boardErrors.closed(this.name));
    await this.release();
  }

  private async release(): Promise<void> {
    // A port that has been pulled out may refuse to close, and there is nothing more to do about it.
    await (this.released ??= this.link?.close().catch(() => undefined));
  }
}
