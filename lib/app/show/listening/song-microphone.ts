import type { Cancel, Clock } from "../../../base/time/clock";
import type { Microphone } from "./microphone";
import type { HeardNote, Report, Start } from "./protocol";

const [TRY_AGAIN_MS, STALE_MS] = [10_000, 20_000];

export interface SongMicrophoneParts {
  clock: Clock;
  open: (members: Start["members"], report: (report: Report) => void) => Microphone;
  /** A new stream has begun, whose latency may be another. */
  began: () => void;
  heard: (notes: HeardNote[]) => void;
  changed: () => void;
}

/** Keeps the microphone open while songs play, and opens it again when it fails. */
export class SongMicrophone {
  microphone: Microphone | undefined;
  /** Why it could not be used, until it can. */
  failure: string | undefined;
  /** Whether the card has dropped samples since anything was last heard, or the answers come too late to act on. */
  isBehind = false;
  private members = "";
  private isEnding = false;
  private cancelWait: Cancel | undefined;

  constructor(private readonly parts: SongMicrophoneParts) {}

  keepOpen(members: Start["members"]): void {
    const key = JSON.stringify(members);
    if (key === this.members && !this.isEnding) return;
    const goesOn = key === this.members && this.microphone && !this.microphone.isFinishing;
    this.cancelWait?.();
    [this.members, this.isEnding] = [key, false];
    if (!goesOn) this.open(members);
  }

  /** What is on its way to the instruments is still heard. */
  closeAfter(ms: number): void {
    const { microphone } = this;
    const { clock } = this.parts;
    if (!microphone) this.close();
    else if (!this.isEnding) {
      this.isEnding = true;
      this.cancelWait = clock.setTimer(clock.nowMs() + ms, () => microphone.finish());
    }
  }

  close(): void {
    this.cancelWait?.();
    this.microphone?.close();
    [this.microphone, this.members, this.isEnding, this.isBehind] = [undefined, "", false, false];
  }

  private open(members: Start["members"]): void {
    const { clock, open, began, heard, changed } = this.parts;
    let streams = 0;
    this.microphone?.close();
    this.microphone = open(members, (report) => {
      if (report.type === "heard") {
        const wasBehind = this.isBehind;
        this.isBehind = report.notes.every(({ meantMs }) => meantMs < clock.nowMs() - STALE_MS);
        if (!this.isBehind) heard(report.notes);
        if (this.isBehind === wasBehind) return;
      } else if (report.type === "ready") {
        [this.failure, this.isBehind] = [undefined, ++streams > 1];
        began();
      } else if (report.type === "failed") this.fail(report.message, members);
      else this.close();
      changed();
    });
  }

  private fail(message: string, members: Start["members"]): void {
    const [{ clock }, { isEnding }] = [this.parts, this];
    this.failure = message;
    this.close();
    if (isEnding) return;
    this.members = JSON.stringify(members);
    this.cancelWait = clock.setTimer(clock.nowMs() + TRY_AGAIN_MS, () => this.open(members));
  }
}
