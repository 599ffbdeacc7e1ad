import type { Clock } from "../../base/time/clock";
import { Watchdog } from "../../base/time/watchdog";

/** One message that comes this often, and is sent on each time, is suspect. */
const WINDOW_MS = 1300;
const SUSPECT_REPEATS = 160;
const SUSPECT_ECHOES = 50;
/** A loop that multiplies its messages gets this far in a dozen turns, long before the window ends. */
const RUNAWAY_REPEATS = 10_000;
const RUNAWAY_ECHOES = 8;
/** Copies that are already on their way round a loop are back within this time. */
const ROUND_TRIP_MS = 20;
const SILENCE_MS = 150;
const PROVING_REPEATS = 5;
/** The note-offs that end a loop's notes come round too, and must not start it again. */
const DEAF_MS = 500;
/** An overloaded wire takes up to this long to give back all that it holds. */
const LONGEST_DEAF_MS = 5000;
const TRUST_GROWTH = 4;

export interface FeedbackEvents {
  pass(bytes: number[], atMs: number): void;
  loop(): void;
}

interface Probe {
  key: number;
  fromMs: number;
  held: [bytes: number[], atMs: number][];
}

/** Exact for three bytes, and a hash for more. */
const keyOf = (bytes: readonly number[]): number => bytes.reduce((key, byte) => (Math.imul(key, 257) + byte) | 0, 0);

const isNote = ([status = 0]: readonly number[]): boolean => status < 0xa0;

/**
 * Breaks a loop from an output back to an input, which fills no queue but plays one note hundreds of times a second.
 * Repeats alone prove nothing, so it holds the input back for a moment: a loop falls silent, and starts again
 * when the input is let go. A player does not.
 */
export class FeedbackBreaker {
  private readonly repeats = new Map<number, number>();
  private echoes = 0;
  private windowFromMs = -Infinity;
  private latestMs = NaN;
  private probe: Probe | undefined;
  private retest: { key: number; untilMs: number; repeats: number } | undefined;
  private deaf: { key: number; untilMs: number; latestMs: number } | undefined;
  private isWireFull = false;
  private trust = { untilMs: -Infinity, forMs: WINDOW_MS };
  private readonly silence: Watchdog;

  constructor(
    private readonly clock: Clock,
    private readonly events: FeedbackEvents,
  ) {
    this.silence = new Watchdog(clock);
  }

  /** Real-time path. */
  hear(bytes: number[], atMs: number): void {
    const key = keyOf(bytes);
    if (this.isDeaf(key, atMs)) return;
    const isSuspect = !this.probe && this.isSuspect(key, atMs);
    // A full wire would go on repeating through any pause, but no player fills one with a single note.
    if (this.failsRetest(key, atMs) || this.runsAway(key) || (isSuspect && this.isWireFull && isNote(bytes))) {
      this.convict(key);
      return;
    }
    if (isSuspect && atMs >= this.trust.untilMs) {
      this.probe = { key, fromMs: this.clock.nowMs(), held: [] };
      this.silence.wait(SILENCE_MS, () => this.letGo(key));
    }
    const { probe } = this;
    this.latestMs = atMs;
    if (!probe) this.events.pass(bytes, atMs);
    else probe.held.push([bytes, atMs]);
    if (key === probe?.key && atMs > probe.fromMs + ROUND_TRIP_MS) this.acquit(atMs);
  }

  /** Tells of a message that an output was given. Real-time path. */
  sent(originMs: number, isWireFull: boolean): void {
    if (originMs !== this.latestMs) return;
    this.echoes++;
    this.isWireFull = isWireFull;
  }

  /** Passes on whatever is held back. */
  flush(): void {
    const held = this.probe?.held ?? [];
    this.close();
    for (const message of held) this.events.pass(...message);
  }

  close(): void {
    this.probe = undefined;
    this.silence.clear();
  }

  private isDeaf(key: number, atMs: number): boolean {
    const { deaf } = this;
    if (!deaf || atMs >= deaf.untilMs) return false;
    if (key === deaf.key) deaf.untilMs = Math.min(deaf.latestMs, Math.max(deaf.untilMs, atMs + DEAF_MS));
    return true;
  }

  private runsAway(key: number): boolean {
    return this.echoes >= RUNAWAY_ECHOES && (this.repeats.get(key) ?? 0) >= RUNAWAY_REPEATS;
  }

  private failsRetest(key: number, atMs: number): boolean {
    const { retest } = this;
    return retest?.key === key && atMs < retest.untilMs && ++retest.repeats >= PROVING_REPEATS;
  }

  private isSuspect(key: number, atMs: number): boolean {
    const count = (this.repeats.get(key) ?? 0) + 1;
    this.repeats.set(key, count);
    const windowMs = atMs - this.windowFromMs;
    if (windowMs < WINDOW_MS) return false;
    const isSuspect = count >= SUSPECT_REPEATS && this.echoes >= SUSPECT_ECHOES && windowMs < WINDOW_MS + SILENCE_MS;
    this.repeats.clear();
    this.echoes = 0;
    this.windowFromMs = atMs;
    return isSuspect;
  }

  private acquit(atMs: number): void {
    this.trust = { untilMs: atMs + this.trust.forMs, forMs: Math.min(this.trust.forMs * TRUST_GROWTH, 600_000) };
    this.flush();
  }

  /** The source may simply have stopped. If so, it stays silent now too. */
  private letGo(key: number): void {
    this.retest = { key, untilMs: this.clock.nowMs() + SILENCE_MS, repeats: 0 };
    this.flush();
  }

  private convict(key: number): void {
    const nowMs = this.clock.nowMs();
    this.retest = undefined;
    this.repeats.clear();
    this.deaf = { key, untilMs: nowMs + DEAF_MS, latestMs: nowMs + LONGEST_DEAF_MS };
    this.events.loop();
  }
}
