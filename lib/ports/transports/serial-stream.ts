import { setTimeout as sleep } from "node:timers/promises";
import type { Transport, TransportEvents } from "./transport";

interface StreamPort {
  read(buffer: Buffer, offset: number, length: number): Promise<{ bytesRead: number }>;
  write(buffer: Buffer): Promise<void>;
  close(): Promise<void>;
}

/** A tenth of a second on a MIDI cable. */
const BUSY_BYTES = 320;
const CLOSE_WAIT_MS = 1000;

/** A serial port through serialport's portable methods, for Windows, where it has no file descriptor to use. */
export class StreamSerial implements Transport {
  private backlog: Buffer[] = [];
  private unwrittenBytes = 0;
  private writing: Promise<void> | undefined;

  constructor(
    private readonly port: StreamPort,
    private readonly events: TransportEvents,
  ) {
    this.listen().catch((error: unknown) => events.lost(error));
  }

  get isBusy(): boolean {
    return this.unwrittenBytes > BUSY_BYTES;
  }

  write(bytes: readonly number[]): undefined {
    this.backlog.push(Buffer.from(bytes));
    this.unwrittenBytes += bytes.length;
    this.writing ??= this.drain().catch((error: unknown) => this.events.lost(error));
  }

  async close(): Promise<void> {
    // A write has no time limit, and only closing the port ends one that is stuck.
    await Promise.race([this.writing, sleep(CLOSE_WAIT_MS, undefined, { ref: false })]);
    await this.port.close();
  }

  /** The binding takes one write at a time, so all that gathers meanwhile goes in the next. */
  private async drain(): Promise<void> {
    while (this.backlog.length > 0) {
      const bytes = Buffer.concat(this.backlog);
      this.backlog = [];
      await this.port.write(bytes);
      this.unwrittenBytes -= bytes.length;
    }
    this.writing = undefined;
  }

  private async listen(): Promise<never> {
    const incoming = Buffer.alloc(4096);
    for (;;) {
      const { bytesRead } = await this.port.read(incoming, 0, incoming.length);
      this.events.data(incoming.subarray(0, bytesRead));
    }
  }
}
