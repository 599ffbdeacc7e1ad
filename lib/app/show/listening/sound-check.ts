import type { Cancel, Clock } from "../../../base/time/clock";
import { type MidiMessage, noteOff } from "../../../midi/message";
import { channelFor, type Mixer } from "../mixer";
import type { Member } from "../outputs";
import { LEAD_MS } from "../setlist-player";
import { checkScore, TURN_MS } from "./check-score";
import type { Microphone } from "./microphone";
import type { HeardNote, Report } from "./protocol";

/** For the room to fall quiet first, and for the last note to reach the listener. */
const [SETTLE_MS, TAIL_MS] = [400, 500];
const LONGEST_WAIT_MS = 30_000;
const VELOCITY = 100;

export interface CheckParts {
  clock: Clock;
  mixer: Mixer;
  members: readonly Member[];
  open: (report: (report: Report) => void) => Microphone;
  /** With what was heard, or with why nothing was. */
  ended: (outcome: HeardNote[] | string) => void;
}

/** Has each instrument play alone, the same way as in a song, and gathers what is heard. */
export class SoundCheck {
  readonly microphone: Microphone;
  private readonly heard: HeardNote[] = [];
  private cancels: Cancel[] = [];
  private hasBegun = false;

  constructor(private readonly parts: CheckParts) {
    this.giveUpLater();
    this.microphone = parts.open((report) => this.hear(report));
  }

  close(): void {
    this.cancelTimers();
    this.microphone.close();
  }

  private hear(report: Report): void {
    const { ended } = this.parts;
    if (report.type === "heard") this.heard.push(...report.notes);
    else if (report.type === "finished") ended(this.heard);
    else if (report.type === "failed") ended(`The microphone could not be used. ${report.message}`);
    else if (this.hasBegun) ended("The sound card lost some of the sound. Try again.");
    else this.play();
  }

  private play(): void {
    const { clock, mixer, members } = this.parts;
    this.hasBegun = true;
    this.cancelTimers();
    const startMs = clock.nowMs() + LEAD_MS + SETTLE_MS;
    const events = members.flatMap((member, turn) => {
      const [channel, turnMs] = [channelFor(member), startMs + turn * TURN_MS];
      return checkScore(member.setup()).flatMap(({ note, atMs, endMs }): [number, string, MidiMessage][] => [
        [turnMs + atMs, member.id, { type: "noteon", channel, note, velocity: VELOCITY }],
        [turnMs + endMs, member.id, noteOff(channel, note)],
      ]);
    });
    events.sort(([a], [b]) => a - b);
    const playFrom = (index: number): void => {
      const event = events[index];
      const atMs = event ? event[0] - LEAD_MS : startMs + members.length * TURN_MS + mixer.lagMs + TAIL_MS;
      const next = (): void => {
        if (event) {
          playFrom(index + 1);
          mixer.playTogether(event[1], event[2], event[0]);
        } else {
          this.giveUpLater();
          this.microphone.finish();
        }
      };
      this.cancels = [clock.setTimer(atMs, next)];
    };
    playFrom(0);
  }

  private giveUpLater(): void {
    const { clock, ended } = this.parts;
    this.cancels.push(clock.setTimer(clock.nowMs() + LONGEST_WAIT_MS, () => ended("The microphone did not answer.")));
  }

  private cancelTimers(): void {
    for (const cancel of this.cancels.splice(0)) cancel();
  }
}
