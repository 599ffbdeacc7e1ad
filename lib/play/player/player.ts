import { isDownbeat } from "../../midi/bars";
import type { Song } from "../../midi/song";
import type { Cancel } from "../../base/time/clock";
import type { DueQueue } from "../../base/time/due-queue";
import { ClockOutput } from "../clock/clock-output";
import { LATEST_NOTE_MS, type Timeline } from "../clock/timeline";
import { Destinations, type Routing } from "./destinations";
import type { PlayerEvents, PlayerOptions, PlayerState } from "./player-events";

export type * from "./player-events";

const ROUNDING_MS = 1e-6;
const PROGRESS_EVERY_MS = 250;
/** An empty song that loops would otherwise never give the event loop back. */
const SHORTEST_LOOP_MS = 100;
/** After a stall the song keeps its place in time. A wake-up later than this was a sleep, and nobody is still counting. */
const SLEEP_MS = 5000;
/** Settings go this long before the first note, or most of the lead, so that they do not hold it up on a MIDI cable. */
const SETTINGS_AHEAD_MS = 100;

/** Plays a song. Every `origin` is worked out from one anchor, never from the previous event, so nothing drifts. */
export class Player<To> {
  private song: Song = { name: "", durationMs: 0, events: [], parts: [], paces: [] };
  private current: PlayerState = "stopped";
  private next = 0;
  /** A place in the song, and when it is played. While not playing, `songMs` is the position. */
  private anchor = { songMs: 0, originMs: 0 };
  /** While it follows a clock, this stands in for the anchor and the tempo. */
  private timeline: Timeline | undefined;
  private readonly clockOutput: ClockOutput | undefined;
  private jumped = false;
  private isNewStart = true;
  /** When it should next wake, while it plays. */
  private wakeMs = Infinity;
  private reportedMs = -Infinity;
  private cancelWake: Cancel | undefined;
  private readonly destinations: Destinations<To>;
  private readonly options: PlayerOptions;

  constructor(
    private readonly queue: DueQueue,
    options: PlayerOptions,
    private readonly events: PlayerEvents<To>,
  ) {
    this.options = { ...options };
    this.clockOutput = events.clock && new ClockOutput(events.clock);
    this.destinations = new Destinations((message, originMs, to) => {
      const startsBar = message.type === "noteon" && isDownbeat(this.song.paces, this.songMsAt(originMs));
      events.message(message, originMs, to, startsBar);
    });
  }

  get state(): PlayerState {
    return this.current;
  }

  get loops(): boolean {
    return this.options.loop;
  }

  load(song: Song, routing: Routing<To>): void {
    this.halt("stopped");
    this.song = song;
    this.destinations.routing = routing;
    this.moveTo(0);
  }

  play(): void {
    if (this.current === "playing") return;
    if (this.current === "ended") this.moveTo(0);
    this.begin();
  }

  /** Plays from a place in the song, at the times that the timeline gives. */
  follow(timeline: Timeline, songMs: number): void {
    this.halt("stopped");
    this.moveTo(songMs);
    this.timeline = timeline;
    // What was sent ahead has been taken back, so there is nothing to overtake.
    this.destinations.latestMs = -Infinity;
    this.clockOutput?.forget();
    this.begin(timeline.originOf(songMs));
  }

  /** The timeline has moved. */
  retime(): void {
    if (this.current === "playing") this.wake();
  }

  /** Ends the notes at the pause, but calls nothing back: what was sent plays out, on every instrument alike. */
  pause(): void {
    if (this.current !== "playing") return;
    this.allowForSleep();
    // A wake-up may be overdue, and the pause must not pass a note that has not been sent.
    const unsentMs = this.song.events[this.next]?.atMs ?? this.song.durationMs;
    this.anchor.songMs = Math.min(this.songMsAt(this.horizonMs()), unsentMs);
    this.halt("paused");
    this.report();
  }

  stop(): void {
    const idle = this.current === "stopped" && this.anchor.songMs === 0;
    this.halt("stopped");
    this.moveTo(0);
    if (!idle) this.report();
  }

  seek(songMs: number): void {
    const wasPlaying = this.current === "playing";
    this.halt("paused");
    this.moveTo(Math.min(songMs, this.song.durationMs));
    if (wasPlaying) this.begin();
    else this.report();
  }

  setTempo(tempoPercent: number): void {
    this.allowForSleep();
    const horizonMs = this.horizonMs();
    if (this.current === "playing") this.anchor = { songMs: this.songMsAt(horizonMs), originMs: horizonMs };
    this.options.tempoPercent = tempoPercent;
    this.refresh();
  }

  setLoop(loop: boolean): void {
    this.options.loop = loop;
    this.refresh();
  }

  private refresh(): void {
    this.reportedMs = -Infinity;
    if (this.current === "playing") this.wake();
    else this.report();
  }

  private begin(originMs = this.horizonMs()): void {
    this.current = "playing";
    this.anchor.originMs = originMs;
    const [past, { destinations }] = [this.song.events.slice(0, this.next), this];
    const aheadMs = Math.min(SETTINGS_AHEAD_MS, (this.options.leadMs * 2) / 3);
    const settingsMs = Math.min(
      originMs,
      Math.max(originMs - aheadMs, destinations.latestMs, this.queue.clock.nowMs()),
    );
    if (this.jumped) destinations.chase(past, settingsMs, this.isNewStart);
    else destinations.resume(past, originMs);
    this.startClock(this.anchor.songMs, settingsMs);
    this.jumped = this.isNewStart = false;
    this.refresh();
  }

  private halt(state: PlayerState, originMs = this.horizonMs()): void {
    this.cancelWake?.();
    this.current = state;
    this.wakeMs = Infinity;
    if (state !== "paused") this.isNewStart = true;
    this.timeline = undefined;
    this.release(originMs);
  }

  private release(originMs: number): void {
    this.destinations.release(Math.max(originMs, this.destinations.latestMs));
    this.clockOutput?.stop(originMs);
  }

  private startClock(songMs: number, readyMs: number): void {
    this.clockOutput?.start(this.song.paces, songMs, (atMs) => this.originOf(atMs), readyMs);
  }

  private moveTo(songMs: number): void {
    const { events } = this.song;
    const next = events.findIndex((event) => event.atMs >= songMs);
    this.next = next < 0 ? events.length : next;
    this.anchor.songMs = songMs;
    this.jumped = true;
  }

  private readonly wake = (): void => {
    this.cancelWake?.();
    this.allowForSleep();
    this.sendUpTo(this.horizonMs());
    const nowMs = this.queue.clock.nowMs();
    if (this.current !== "playing" || nowMs >= this.reportedMs + PROGRESS_EVERY_MS) this.report();
    if (this.current !== "playing") return;
    const nextMs = this.originOf(Math.min(this.nextEventMs(), this.nextClockMs())) - this.options.leadMs;
    // The nanosecond keeps rounding from waking the player just before it has anything to do.
    this.wakeMs = Math.min(nextMs + ROUNDING_MS, this.reportedMs + PROGRESS_EVERY_MS);
    this.cancelWake = this.queue.add(this.wakeMs, this.wake);
  };

  private allowForSleep(): void {
    const lateMs = this.queue.clock.nowMs() - this.wakeMs;
    if (lateMs <= SLEEP_MS) return;
    this.anchor.originMs += lateMs;
    this.wakeMs += lateMs;
    this.events.slept?.(lateMs);
  }

  private sendUpTo(horizonMs: number): void {
    const { clock, stalls } = this.queue;
    const nowMs = clock.nowMs();
    let skipped = 0;
    while (this.current === "playing") {
      const [event, eventMs, clockMs] = [this.song.events[this.next], this.nextEventMs(), this.nextClockMs()];
      const originMs = this.originOf(Math.min(eventMs, clockMs));
      if (originMs > horizonMs) break;
      // On a timeline, being late may be no stall but a change of tempo.
      if (!this.timeline) stalls.notice(originMs, nowMs);
      if (clockMs <= eventMs) this.sendClock(originMs, nowMs);
      else if (!event || eventMs < event.atMs) this.reachEnd(originMs);
      else {
        this.next++;
        const [isNote, soonestMs] = [event.message.type === "noteon", this.soonestMs(nowMs)];
        if (isNote && stalls.isStale(originMs, nowMs)) skipped++;
        else if (!isNote || originMs >= soonestMs - LATEST_NOTE_MS)
          this.destinations.play(event, Math.max(originMs, soonestMs));
      }
    }
    if (skipped > 0) this.events.skipped(skipped);
  }

  /** A timeline may move back, but nothing can be played in the past, or overtake what has been sent. */
  private soonestMs(nowMs: number): number {
    return this.timeline ? Math.max(nowMs, this.destinations.latestMs) : -Infinity;
  }

  /** A sequencer would play the clocks that a stall held up all at once, so it is told the song's place instead. */
  private sendClock(originMs: number, nowMs: number): void {
    if (this.queue.stalls.isStale(originMs, nowMs)) {
      this.clockOutput?.stop(nowMs);
      this.startClock(this.songMsAt(this.horizonMs()), nowMs);
    } else this.clockOutput?.tick(originMs);
  }

  private nextEventMs(): number {
    return Math.min(this.song.events[this.next]?.atMs ?? Infinity, this.endMs());
  }

  /** A clock at the very end belongs to the next time round. */
  private nextClockMs(): number {
    const nextMs = this.clockOutput?.nextMs ?? Infinity;
    return nextMs < this.endMs() - ROUNDING_MS ? nextMs : Infinity;
  }

  private reachEnd(originMs: number): void {
    if (this.options.loop) {
      this.release(originMs);
      this.destinations.chase([], Math.max(originMs, this.destinations.latestMs), false);
      this.next = 0;
      this.anchor = { songMs: 0, originMs };
      this.timeline?.repeat();
      this.startClock(0, originMs);
    } else {
      this.halt("ended", originMs);
      this.anchor.songMs = this.song.durationMs;
    }
  }

  private report(): void {
    const { durationMs } = this.song;
    const { tempoPercent, loop } = this.options;
    const songMs = this.current === "playing" ? this.songMsAt(this.horizonMs()) : this.anchor.songMs;
    this.reportedMs = this.queue.clock.nowMs();
    this.events.progress({
      state: this.current,
      positionMs: Math.min(songMs, durationMs),
      durationMs,
      tempoPercent,
      loop,
    });
  }

  private endMs(): number {
    if (this.timeline && this.options.loop) return this.timeline.loopMs;
    return Math.max(this.song.durationMs, this.options.loop ? SHORTEST_LOOP_MS : 0);
  }

  private horizonMs(): number {
    return this.queue.clock.nowMs() + this.options.leadMs;
  }

  private originOf(songMs: number): number {
    if (this.timeline) return this.timeline.originOf(songMs);
    return this.anchor.originMs + ((songMs - this.anchor.songMs) * 100) / this.options.tempoPercent;
  }

  private songMsAt(originMs: number): number {
    if (this.timeline) return this.timeline.songMsAt(originMs);
    return this.anchor.songMs + ((originMs - this.anchor.originMs) * this.options.tempoPercent) / 100;
  }
}
