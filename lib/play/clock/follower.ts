import type { Clock } from "../../base/time/clock";
import { Watchdog } from "../../base/time/watchdog";
import { CLOCKS_PER_BEAT, CLOCKS_PER_STEP, clocksAt, lastBarLineMs, timeOfClock } from "../../midi/beats";
import type { MidiMessage } from "../../midi/message";
import type { Song } from "../../midi/song";
import { LATEST_NOTE_MS, type Timeline } from "./timeline";
import { TempoTracker } from "./tempo-tracker";

/** Four clocks at 20 beats a minute. */
const SILENCE_MS = 500;

/** What keeps it from playing. */
export type Waiting = "clock" | "start" | "tempo" | "play";

/** What a follower does to a player. */
export interface Following {
  /** How long before its beat a note's `origin` must be. */
  aheadMs(): number;
  /** How long before its `origin` a note is sent. */
  leadMs: number;
  loops(): boolean;
  join(timeline: Timeline, songMs: number): void;
  /** The timeline has moved. */
  retime(): void;
  /** Takes back all that was sent ahead. */
  leave(): void;
  waiting(what: Waiting): void;
  /** The clock fell silent in mid-song, with no Stop. */
  lost(): void;
}

/** Plays a song to an incoming MIDI clock, beat for beat, whatever tempos the song itself has. */
export class ClockFollower {
  private readonly tracker = new TempoTracker();
  private readonly silence: Watchdog;
  private song: Song | undefined;
  private isRunning = false;
  private isHeld = false;
  private isJoined = false;
  /** Of the next clock, from the start of the sequencer's song. */
  private position = 0;
  /** The position from which the sequencer last set off. */
  private setOffAt = 0;
  private lastMs = -Infinity;
  private told: Waiting | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly player: Following,
  ) {
    this.silence = new Watchdog(clock);
  }

  get bpm(): number | undefined {
    const { periodMs } = this.tracker;
    return periodMs && 60_000 / (periodMs * CLOCKS_PER_BEAT);
  }

  /** The song joins in wherever the sequencer has got to. */
  load(song: Song): void {
    this.song = song;
    this.isJoined = false;
    this.tell();
  }

  /** Stays out until `play`, or the sequencer's next Start or Continue. */
  pause(): void {
    this.isHeld = true;
    this.leave();
  }

  /** The same, for a player that has already been stopped. */
  sitOut(): void {
    this.isJoined = false;
    this.pause();
  }

  play(): void {
    this.isHeld = false;
    this.tell();
  }

  /** Any other kind of message is passed over. */
  hear(message: MidiMessage, atMs: number): void {
    if (message.type === "clock") this.tick(atMs);
    else if (message.type === "songposition") this.locate(message.position * CLOCKS_PER_STEP);
    else if (message.type === "stop") {
      this.isRunning = false;
      this.leave();
    } else if (message.type === "start" || message.type === "continue") {
      this.isRunning = true;
      this.isHeld = false;
      this.locate(message.type === "start" ? 0 : this.position);
    }
  }

  close(): void {
    this.silence.clear();
  }

  private locate(position: number): void {
    this.tracker.expectJump();
    if (position !== this.position) this.leave();
    this.position = this.setOffAt = position;
    this.tell();
  }

  private tick(atMs: number): void {
    const { tracker, player } = this;
    if (atMs - this.lastMs > SILENCE_MS) this.fallSilent();
    this.lastMs = atMs;
    tracker.hear(atMs);
    this.silence.wait(SILENCE_MS, () => this.fallSilent());
    if (this.isRunning) this.position++;
    if (this.isJoined) player.retime();
    else if (this.song && this.isRunning && !this.isHeld && tracker.isSure(player.aheadMs() + player.leadMs))
      this.join(this.song);
    this.tell();
  }

  private join({ paces, durationMs }: Song): void {
    const { tracker, player } = this;
    const loopMs = lastBarLineMs(paces, durationMs);
    const loopClocks = clocksAt(paces, loopMs);
    const aheadMs = player.aheadMs();
    // The tracker's index of the song's first clock.
    let zero = tracker.index - (this.position - 1);
    const positionIn = (waitMs: number): number => tracker.indexAt(this.clock.nowMs() + waitMs + aheadMs) - zero;
    // The very first beat is worth playing with no lead.
    const reachable = positionIn(-LATEST_NOTE_MS / 2) <= this.setOffAt ? this.setOffAt : positionIn(player.leadMs);
    const passed = player.loops() ? Math.floor(reachable / loopClocks) * loopClocks : 0;
    zero += passed;
    const timeline: Timeline = {
      loopMs,
      originOf: (songMs) => tracker.timeOf(zero + clocksAt(paces, songMs)) - player.aheadMs(),
      songMsAt: (originMs) => timeOfClock(paces, tracker.indexAt(originMs + player.aheadMs()) - zero),
      repeat: () => void (zero += loopClocks),
    };
    this.isJoined = true;
    player.join(timeline, timeOfClock(paces, reachable - passed));
  }

  private fallSilent(): void {
    this.silence.clear();
    if (this.isJoined) this.player.lost();
    this.leave();
    this.tracker.forget();
  }

  private leave(): void {
    if (this.isJoined) this.player.leave();
    this.isJoined = false;
    this.tell();
  }

  private get waitsFor(): Waiting | undefined {
    if (this.isJoined) return undefined;
    if (this.isHeld) return "play";
    if (!this.silence.isWaiting) return "clock";
    return this.isRunning ? "tempo" : "start";
  }

  private tell(): void {
    const { waitsFor } = this;
    if (waitsFor && waitsFor !== this.told) this.player.waiting(waitsFor);
    this.told = waitsFor;
  }
}
