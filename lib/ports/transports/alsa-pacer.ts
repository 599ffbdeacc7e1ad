/**
 * ALSA never makes a sender wait. What does not fit a device's 4096-byte buffer, or a program's 200 events, is lost,
 * and RtMidi does not pass the error on. So SysEx goes in pieces, no faster than a MIDI cable can take it.
 */
import { SYSEX_END, SYSEX_START } from "../../midi/message";
import type { Cancel, Clock } from "../../base/time/clock";
import type { Transport } from "./transport";

/**
 * ALSA's encoder gives out an unfinished SysEx message only when its buffer is exactly full, and RtMidi makes that
 * buffer as long as the longest write so far. So every piece but the last has this length, and no write is longer.
 */
const PIECE_BYTES = 256;
/** A cable carries 3.125 bytes a millisecond, give or take 1% (MIDI 1.0). */
const BYTES_PER_MS = 3;
/** How far ahead of the cable SysEx may get. The rest of the device's buffer is for notes. */
const AHEAD_BYTES = 1024;
const LONGEST_CLOSE_MS = 1000;

const isSysex = ([first = 0]: readonly number[]): boolean => first === SYSEX_START;

export class AlsaPacer implements Transport {
  private readonly waiting: (readonly number[])[] = [];
  /** How much of the first waiting message has gone. */
  private sentBytes = 0;
  /** When a cable would have carried all the SysEx that has gone. */
  private clearAtMs = 0;
  private cancelTimer: Cancel | undefined;
  private emptied: (() => void) | undefined;

  constructor(
    private readonly port: Transport,
    private readonly clock: Clock,
  ) {}

  get isBusy(): boolean {
    return this.waiting.length > 0;
  }

  /** While it is busy, only what ends a sound is written, and that must not land inside SysEx. Real-time path. */
  write(bytes: readonly number[]): undefined {
    if (!this.isBusy && !isSysex(bytes)) this.port.write(bytes);
    else if (this.waiting.push(bytes) === 1) this.move();
  }

  async close(): Promise<void> {
    if (this.isBusy) {
      await new Promise<void>((resolve) => {
        const cancel = this.clock.setTimer(this.clock.nowMs() + LONGEST_CLOSE_MS, resolve);
        this.emptied = () => {
          cancel();
          resolve();
        };
      });
    }
    this.cutShort();
    await this.port.close();
  }

  private move(): void {
    for (let message = this.waiting[0]; message; message = this.waiting[0]) {
      const piece = message.slice(this.sentBytes, this.sentBytes + PIECE_BYTES);
      if (isSysex(message) && !this.makeRoom(piece.length)) return;
      this.port.write(piece);
      this.sentBytes += piece.length;
      if (this.sentBytes < message.length) continue;
      this.waiting.shift();
      this.sentBytes = 0;
    }
    this.emptied?.();
  }

  /** Books the cable for a piece, or else says false and moves again when it will fit. */
  private makeRoom(bytes: number): boolean {
    const nowMs = this.clock.nowMs();
    const fitsAtMs = this.clearAtMs - (AHEAD_BYTES - bytes) / BYTES_PER_MS;
    if (fitsAtMs > nowMs) this.cancelTimer = this.clock.setTimer(fitsAtMs, () => this.move());
    else this.clearAtMs = Math.max(this.clearAtMs, nowMs) + bytes / BYTES_PER_MS;
    return fitsAtMs <= nowMs;
  }

  /** Ends an unfinished dump, so that the device hears the note-offs behind it. */
  private cutShort(): void {
    this.cancelTimer?.();
    if (this.sentBytes > 0) this.port.write([SYSEX_END]);
    for (const message of this.waiting.splice(0)) if (!isSysex(message)) this.port.write(message);
  }
}
