import { inTurns, type Steps } from "../../base/jobs/steps";
import type { Song } from "../../midi/song";
import { arrangingForBand, type BandArrangement } from "../../play/band/arrangement";
import { Player } from "../../play/player/player";
import type { Cancel } from "../../base/time/clock";
import type { DueQueue } from "../../base/time/due-queue";
import type { Band } from "./band";
import type { Mixer } from "./mixer";
import type { Saved } from "./saved";
import type { Setlist } from "./setlist";
import { MOST_TRIM_MS, type Phase, type Position, positionAt } from "./view";

/** The player's usual lead, and enough more for the earliest trim. */
export const LEAD_MS = 150 + MOST_TRIM_MS;

/** What a song needs before it can start. */
export interface Preparations {
  opening(file: string): Steps<Song>;
  /** If a port is opening or a board is booting, calls `begin` once none is. Otherwise it gives nothing to cancel. */
  awaitPorts?: (begin: () => void) => Cancel | undefined;
}

export interface SetlistPlayerEvents {
  changed(): void;
  /** A song has been opened, or with `error`, could not be. */
  opened(file: string, error?: unknown): void;
  stalled(): void;
}

/** Plays the setlist: song, rest, song. */
export class SetlistPlayer {
  phase: Phase = "stopped";
  position: Position;
  restEndsMs: number | null = null;
  private readonly player: Player<string>;
  /** How far the player has got, which is ahead of what is heard. */
  private sentMs = 0;
  private cancelWait: Cancel | undefined;

  constructor(
    private readonly queue: DueQueue,
    private readonly saved: Pick<Saved, "options">,
    private readonly setlist: Setlist,
    private readonly band: Pick<Band, "setups">,
    private readonly mixer: Mixer,
    private readonly preparations: Preparations,
    private readonly events: SetlistPlayerEvents,
  ) {
    const { tempoPercent } = this;
    this.position = { songMs: 0, heardAtMs: null, fromMs: 0, durationMs: 0, tempoPercent };
    this.player = new Player(
      queue,
      { leadMs: LEAD_MS, tempoPercent, loop: false },
      {
        message: (message, originMs, to, isDownbeat) => mixer.play(to, message, originMs, isDownbeat),
        slept: (forMs) => {
          const { heardAtMs } = this.position;
          if (heardAtMs !== null) this.position = { ...this.position, heardAtMs: heardAtMs + forMs };
          events.changed();
        },
        progress: ({ state, positionMs }) => {
          this.sentMs = positionMs;
          if (state === "ended" && this.phase === "playing" && !this.cancelWait)
            this.wait(this.heardAtMs(), () => this.finishSong());
        },
        skipped: () => events.stalled(),
      },
    );
  }

  get isRunning(): boolean {
    return this.phase === "playing" || this.phase === "resting";
  }

  /** The show's and the current song's together. */
  private get tempoPercent(): number {
    return (this.saved.options.tempoPercent * (this.setlist.current?.tempoPercent ?? 100)) / 100;
  }

  play(): void {
    if (this.phase !== "playing") this.begin(this.position.songMs);
  }

  /** What is on its way plays out, so that the instruments stop together. */
  pause(): void {
    if (!this.isRunning) return;
    this.player.pause();
    this.standAt("paused", this.phase === "playing" ? this.sentMs : 0);
  }

  /** Pauses at once, at the place that is being heard. */
  interrupt(): void {
    const songMs = positionAt(this.position, this.queue.clock.nowMs());
    this.silence();
    if (this.isRunning) this.standAt("paused", songMs);
  }

  stop(): void {
    this.silence();
    this.standAt("stopped", 0);
  }

  /** Goes to the start of the setlist's current song, and plays it if the show was running. */
  cue(): void {
    const { isRunning } = this;
    this.stop();
    if (isRunning) this.begin(0);
  }

  /** Plays on from the same place, when the way to the instruments has changed. */
  retake(): void {
    if (this.phase !== "playing") return;
    this.interrupt();
    this.play();
  }

  /** Starts the current song after a rest. */
  rest(restMs: number): void {
    this.standAt("resting", 0);
    this.restEndsMs = this.queue.clock.nowMs() + restMs;
    this.wait(this.restEndsMs, () => this.begin(0));
  }

  followTempo(): void {
    const { tempoPercent } = this;
    if (this.position.heardAtMs !== null && this.player.state === "playing") {
      const heardAtMs = this.heardAtMs();
      this.position = { ...this.position, songMs: positionAt(this.position, heardAtMs), heardAtMs, tempoPercent };
    }
    this.player.setTempo(tempoPercent);
  }

  /** A song that cannot be opened is passed over, so that one bad file does not end the show. */
  private begin(fromMs: number, triesLeft = this.setlist.entries.length): void {
    const entry = this.setlist.current;
    if (!entry || triesLeft === 0) {
      this.stop();
      return;
    }
    // A long song opens in steps, so that Node-RED goes on. Whatever moves the show on meanwhile gives it up.
    this.standAt("playing", fromMs);
    this.sentMs = fromMs;
    const controller = new AbortController();
    this.cancelWait = () => controller.abort();
    const passOver = (error: unknown): void => {
      if (controller.signal.aborted) return;
      this.events.opened(entry.file, error);
      const isOver = this.setlist.advance() && !this.saved.options.loop;
      this.begin(0, isOver ? 0 : triesLeft - 1);
    };
    const ready = (arranged: BandArrangement): void => {
      if (controller.signal.aborted) return;
      this.events.opened(entry.file);
      const start = (): void => this.start(arranged, fromMs);
      this.cancelWait = this.preparations.awaitPorts?.(start);
      if (!this.cancelWait) start();
    };
    let work: BandArrangement | Promise<BandArrangement>;
    try {
      work = inTurns(this.preparing(entry), controller.signal);
    } catch (error) {
      passOver(error);
      return;
    }
    if (work instanceof Promise) work.then(ready).catch(passOver);
    else ready(work);
  }

  private *preparing(entry: NonNullable<Setlist["current"]>): Steps<BandArrangement> {
    return yield* arrangingForBand(yield* this.preparations.opening(entry.file), this.band.setups, entry);
  }

  private start(arranged: BandArrangement, fromMs: number): void {
    this.standAt("paused", fromMs);
    this.player.load(arranged.song, arranged.routing);
    this.player.setTempo(this.tempoPercent);
    this.player.seek(fromMs);
    const [{ durationMs }, { tempoPercent }] = [arranged.song, this];
    this.phase = "playing";
    this.position = { songMs: fromMs, heardAtMs: this.heardAtMs(), fromMs, durationMs, tempoPercent };
    this.player.play();
    this.events.changed();
  }

  private finishSong(): void {
    const { loop, restSeconds } = this.saved.options;
    if (this.setlist.advance() && !loop) this.standAt("stopped", 0);
    else this.rest(restSeconds * 1000);
  }

  private silence(): void {
    this.player.stop();
    this.mixer.cut();
  }

  private standAt(phase: Phase, songMs: number): void {
    this.cancelWait?.();
    this.cancelWait = undefined;
    this.phase = phase;
    this.restEndsMs = null;
    this.position = { ...this.position, songMs, heardAtMs: null, fromMs: songMs };
    this.events.changed();
  }

  private wait(untilMs: number, then: () => void): void {
    this.cancelWait = this.queue.add(untilMs, then);
  }

  /** When what the player sends now will be heard. */
  private heardAtMs(): number {
    return this.queue.clock.nowMs() + LEAD_MS + this.mixer.lagMs;
  }
}
