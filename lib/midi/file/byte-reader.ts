/** Reads the big-endian numbers of a MIDI file, and never past the end. */
export class ByteReader {
  private at = 0;

  /** `what` names the bytes in errors, such as "track 2". */
  constructor(
    private readonly bytes: Uint8Array,
    readonly what: string,
  ) {}

  get remaining(): number {
    return this.bytes.length - this.at;
  }

  fault(problem: string): Error {
    return new Error(`${this.what} ${problem}. The file is damaged; copy or export it again.`);
  }

  /** A reader of the rest, which leaves this one where it is. */
  ahead(): ByteReader {
    return new ByteReader(this.bytes.subarray(this.at), this.what);
  }

  peek(): number {
    const byte = this.bytes[this.at];
    if (byte === undefined) throw this.fault("is cut short");
    return byte;
  }

  byte(): number {
    const byte = this.peek();
    this.at++;
    return byte;
  }

  take(length: number): Uint8Array {
    if (length > this.remaining) throw this.fault("is cut short");
    return this.bytes.subarray(this.at, (this.at += length));
  }

  unsigned(length: number): number {
    return this.take(length).reduce((value, byte) => value * 256 + byte, 0);
  }

  tag(): string {
    return String.fromCharCode(...this.take(4));
  }

  /** A variable-length quantity has seven bits a byte, and at most four bytes (SMF 1.0). */
  quantity(): number {
    let value = 0;
    for (let n = 0; n < 4; n++) {
      const byte = this.byte();
      value = value * 128 + (byte & 0x7f);
      if (byte < 0x80) return value;
    }
    throw this.fault("has a number longer than four bytes");
  }
}
