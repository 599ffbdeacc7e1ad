/**
 * Reads and writes a serial port's file descriptor on this thread. serialport's own methods go through Node's thread
 * pool, which delays each byte by a wake-up, and its reader spins for ever on a line that has hung up.
 */
import { readSync, writeSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf } from "../../base/words";
import { Batcher } from "../batcher";
import type { Transport, TransportEvents } from "./transport";

interface PosixPort {
  fd: number | null;
  poller: { once(event: "readable", listener: (error: Error | null) => void): unknown };
  close(): Promise<void>;
}

const RETRY_MS = 2;
const CLOSE_WAIT_MS = 1000;
const BACKLOG_LIMIT_BYTES = 4 * 2 ** 20;

/** The rest of a chord is written in one piece, long before the wire has carried its first note. */
const BATCHES = { singles: 1, most: 32, later: queueMicrotask };

const mustWait = (error: unknown): boolean => codeOf(error) === "EAGAIN" || codeOf(error) === "EINTR";

export class PosixSerial implements Transport {
  private readonly incoming = Buffer.alloc(4096);
  private readonly backlog: Uint8Array[] = [];
  private readonly outgoing = new Batcher<readonly number[]>(BATCHES, (messages) =>
    this.take(messages.length === 1 && messages[0] ? messages[0] : messages.flat()),
  );
  private backlogBytes = 0;
  private retry: NodeJS.Timeout | undefined;

  constructor(
    private readonly port: PosixPort,
    private readonly events: TransportEvents,
  ) {
    this.listen();
  }

  get isBusy(): boolean {
    return this.backlog.length > 0;
  }

  write(bytes: readonly number[]): undefined {
    this.outgoing.add(bytes);
  }

  async close(): Promise<void> {
    this.outgoing.flush();
    for (let waitedMs = 0; this.backlog.length > 0 && waitedMs < CLOSE_WAIT_MS; waitedMs += RETRY_MS)
      await sleep(RETRY_MS);
    clearTimeout(this.retry);
    await this.port.close();
  }

  private take(bytes: readonly number[]): void {
    this.backlog.push(Uint8Array.from(bytes));
    this.backlogBytes += bytes.length;
    if (this.backlogBytes > BACKLOG_LIMIT_BYTES) this.fail(new Error("it has stopped taking data"));
    else if (!this.retry) this.push();
  }

  private push(): void {
    this.retry = undefined;
    try {
      for (let next = this.backlog[0]; next && this.port.fd !== null; next = this.backlog[0]) {
        const written = writeSync(this.port.fd, next);
        this.backlogBytes -= written;
        if (written < next.length) this.backlog[0] = next.subarray(written);
        else this.backlog.shift();
      }
    } catch (error) {
      if (mustWait(error)) this.retry = setTimeout(() => this.push(), RETRY_MS);
      else this.fail(error);
    }
  }

  private listen(): void {
    this.port.poller.once("readable", (pollError) => {
      if (this.port.fd === null) return;
      try {
        if (pollError) throw pollError;
        const length = readSync(this.port.fd, this.incoming);
        if (length === 0) throw new Error("the line hung up");
        this.events.data(this.incoming.subarray(0, length));
      } catch (error) {
        if (!mustWait(error)) {
          this.fail(error);
          return;
        }
      }
      this.listen();
    });
  }

  private fail(error: unknown): void {
    this.backlog.length = 0;
    this.backlogBytes = 0;
    this.events.lost(error);
  }
}
