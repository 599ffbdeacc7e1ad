import type { Transport, TransportEvents } from "./transport";

interface StreamPort {
  read(buffer: Buffer, offset: number, length: number): Promise<{ bytesRead: number }>;
  write(buffer: Buffer): Promise<void>;
  close(): Promise<void>;
}

/** A serial port through serialport's portable methods, for Windows, where it has no file descriptor to use. */
export class StreamSerial implements Transport {
  private written = Promise.resolve();

  constructor(
    private readonly port: StreamPort,
    private readonly events: TransportEvents,
  ) {
    this.listen().catch((error: unknown) => events.lost(error));
  }

  write(bytes: readonly number[]): undefined {
    // The binding takes one write at a time.
    this.written = this.written
      .then(() => this.port.write(Buffer.from(bytes)))
      .catch((error: unknown) => this.events.lost(error));
  }

  async close(): Promise<void> {
    await this.written;
    await this.port.close();
  }

  private async listen(): Promise<never> {
    const incoming = Buffer.alloc(4096);
    for (;;) {
      const { bytesRead } = await this.port.read(incoming, 0, incoming.length);
      this.events.data(incoming.subarray(0, bytesRead));
    }
  }
}
