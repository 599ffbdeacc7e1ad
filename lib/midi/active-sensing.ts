import type { Cancel, Clock } from "../base/time/clock";
import { decode, type MidiMessage } from "./message";
import { Sounding } from "./sounding";

const [ACTIVE_SENSING, SYSTEM_RESET] = [0xfe, 0xff];
/** A sender may leave 300 ms between messages (MIDI 1.0). One that takes all of it needs a margin for jitter. */
const SILENCE_MS = 330;
/** After a stall, timers run before the bytes that arrived meanwhile have been read. */
const STALLED_MS = 20;

/** Ends the notes of a sender that has sent Active Sensing and then falls silent. Real-time path. */
export class ActiveSensing {
  private readonly sounding = new Sounding();
  private lastMs = -Infinity;
  private cancelWatch: Cancel | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly fellSilent: (endings: MidiMessage[]) => void,
  ) {}

  /** Any byte shows that the sender is there, even in the middle of a long SysEx message. */
  heardBytes(): void {
    this.lastMs = this.clock.nowMs();
  }

  follow(bytes: number[]): void {
    const [status = 0] = bytes;
    if (status < 0xf0) this.sounding.follow(decode(bytes));
    // A receiver returns to how it was at power-up, when it expected no Active Sensing.
    else if (status === SYSTEM_RESET) this.close();
    else if (status === ACTIVE_SENSING && !this.cancelWatch) this.watch(this.lastMs + SILENCE_MS);
  }

  close(): void {
    this.cancelWatch?.();
    this.cancelWatch = undefined;
  }

  private watch(atMs: number, mayWaitAgain = true): void {
    this.cancelWatch = this.clock.setTimer(atMs, () => {
      const nowMs = this.clock.nowMs();
      if (nowMs < this.lastMs + SILENCE_MS) this.watch(this.lastMs + SILENCE_MS);
      else if (mayWaitAgain && nowMs - atMs > STALLED_MS) this.watch(nowMs + STALLED_MS, false);
      else {
        // It is not expected again until it has been sent again (MIDI 1.0).
        this.cancelWatch = undefined;
        if (!this.sounding.isSilent) this.fellSilent(this.sounding.release());
      }
    });
  }
}
