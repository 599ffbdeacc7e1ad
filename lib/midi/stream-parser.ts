import { dataLength, hex, SYSEX_END, SYSEX_LIMIT_BYTES, SYSEX_START, SYSEX_TOO_LONG } from "./message";

export interface StreamFault {
  /** `stray` bytes are normal on a wire that was joined in mid-message. */
  kind: "stray" | "cut-short" | "too-long";
  text: string;
}

const FIRST_REAL_TIME = 0xf8;

/** Splits a MIDI byte stream into whole messages, each with its own status byte. Real-time path. */
export class StreamParser {
  private partial: number[] = [];
  private lastStatus: number | undefined;

  constructor(
    private readonly onMessage: (bytes: number[]) => void,
    private readonly onFault: (fault: StreamFault) => void = () => undefined,
  ) {}

  get isInSysex(): boolean {
    return this.partial[0] === SYSEX_START;
  }

  get isInMessage(): boolean {
    return this.partial.length > 0;
  }

  /** The status that data bytes with none of their own would get. */
  get runningStatus(): number | undefined {
    return this.lastStatus;
  }

  feed(bytes: Iterable<number>): void {
    for (const byte of bytes) this.push(byte);
  }

  push(byte: number): void {
    if (byte >= FIRST_REAL_TIME) this.realTime(byte);
    else if (byte >= 0x80) this.status(byte);
    else this.data(byte);
  }

  /** Forgets the message in progress, which has turned out to be none. */
  dropPartial(): void {
    this.partial = [];
  }

  /** Says that no more bytes belong to the message in progress. */
  end(): void {
    const [status] = this.partial;
    this.partial = [];
    if (status === undefined) return;
    this.onFault({ kind: "cut-short", text: `The message that starts with ${hex(status)} is cut short.` });
  }

  // Real-time bytes may arrive inside any other message, and leave running status alone (MIDI 1.0).
  private realTime(byte: number): void {
    if (dataLength(byte) === undefined) this.stray(byte);
    else this.onMessage([byte]);
  }

  private status(byte: number): void {
    const inSysex = this.isInSysex;
    // Any status byte ends a SysEx message, and any system message ends running status (MIDI 1.0).
    if (inSysex) this.emit(SYSEX_END);
    else this.end();
    this.lastStatus = byte < SYSEX_START ? byte : undefined;

    const length = dataLength(byte);
    if (length === undefined) {
      if (!inSysex || byte !== SYSEX_END) this.stray(byte);
    } else if (length === 0 && byte !== SYSEX_START) this.emit(byte);
    else this.partial.push(byte);
  }

  private data(byte: number): void {
    if (this.partial.length === 0 && this.lastStatus !== undefined) this.partial.push(this.lastStatus);
    const [status] = this.partial;
    if (status === undefined) this.stray(byte);
    else if (status !== SYSEX_START && this.partial.length === dataLength(status)) this.emit(byte);
    else if (this.partial.length <= SYSEX_LIMIT_BYTES) this.partial.push(byte);
    else {
      this.partial = [];
      this.onFault({ kind: "too-long", text: SYSEX_TOO_LONG });
    }
  }

  private emit(lastByte: number): void {
    const bytes = this.partial;
    this.partial = [];
    bytes.push(lastByte);
    this.onMessage(bytes);
  }

  private stray(byte: number): void {
    this.onFault({ kind: "stray", text: `Byte ${hex(byte)} does not belong to a MIDI message.` });
  }
}
