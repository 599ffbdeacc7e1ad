/**
 * The pulses of an instrument's coils, kept within its limits. A strike is let in if its shortest pulse fits among the
 * shortest pulses of the others, and is then never taken out. Any length beyond that gives way to later strikes.
 */
import { DUTY_WINDOW_MS, type Key, type KeyProfile } from "../../profiles/key-profile";
import { dutyRoomMs, type Pulse } from "./duty";

export interface Strike extends Pulse {
  readonly key: Key;
  readonly velocity: number;
  /** When it is meant to sound. */
  readonly atMs: number;
  /** Of two that are held, the less important gives up its coil. */
  readonly importance: number;
}

export type Limit = "repeat" | "at once" | "duty";

/** Pulses may touch, whatever the rounding. */
export const EDGE_MS = 1e-6;
/** A held note leaves up to this much of the duty for repeats that cannot be seen yet. */
const RESERVED_SHARE = 0.75;

export class Coils<S extends Strike> {
  /** Pulses are as they will stay up to here, because those messages have left. */
  fixedMs = -Infinity;
  /** Those that may still share a moment with a new strike. */
  private current: S[] = [];
  /** For each key, its strikes of the last duty window, in the order of sending. */
  private byKey = new Map<number, S[]>();

  constructor(
    private readonly profile: KeyProfile,
    private readonly shortened: (strike: S) => void,
  ) {}

  get strikes(): readonly S[] {
    return this.current;
  }

  strikesOf({ note, sends = note }: Key): S[] {
    let strikes = this.byKey.get(sends);
    if (!strikes) this.byKey.set(sends, (strikes = []));
    return strikes;
  }

  /** No strike will be sent before `beforeMs`. */
  forget(beforeMs: number): void {
    if (this.current.some(({ endMs }) => endMs < beforeMs))
      this.current = this.current.filter(({ endMs }) => endMs >= beforeMs);
  }

  /** `sendMs`, or as soon after as can be, if word of a strike came too late to lift its key in time. */
  soonestMs(key: Key, sendMs: number): number {
    const { shortestMs, gapMs } = this.profile;
    const fromMs = Math.max(sendMs, this.fixedMs);
    const before = this.strikesOf(key).findLast((other) => other.sendMs <= fromMs);
    if (!before || before.sendMs + shortestMs + gapMs > fromMs + EDGE_MS) return fromMs;
    return Math.max(fromMs, Math.min(before.endMs, this.fixedMs) + gapMs);
  }

  /** Lets in a strike of the shortest length, or names the limit that keeps it out. */
  admit(strike: S): Limit | undefined {
    const { gapMs } = this.profile;
    const own = this.strikesOf(strike.key);
    while (own[0] && own[0].endMs < strike.sendMs - 2 * DUTY_WINDOW_MS) own.shift();
    const index = own.findLastIndex(({ sendMs }) => sendMs <= strike.sendMs) + 1;
    const [before, after] = [own[index - 1], own[index]];
    if (before && this.leastEndMs(before) + gapMs > strike.sendMs + EDGE_MS) return "repeat";
    if (after && strike.endMs + gapMs > after.sendMs + EDGE_MS) return "repeat";
    if (this.isCrowded(strike)) return "at once";
    if (!this.hasDutyFor(own, index, strike)) return "duty";

    if (before) this.shorten(before, strike.sendMs - gapMs);
    own.splice(index, 0, strike);
    if (!this.keepsDuty(own, index + 1)) for (const later of own.slice(index + 1)) this.shorten(later, -Infinity);
    this.current.push(strike);
    this.freeCoils(strike);
    return undefined;
  }

  /** Lengthens a strike that has not been sent, as far towards `untilMs` as the limits allow. */
  hold(strike: S, untilMs: number): void {
    const { shortestMs, longestMs, gapMs, duty } = this.profile;
    if (longestMs === shortestMs) return;
    const own = this.strikesOf(strike.key);
    const index = own.lastIndexOf(strike);
    const latelyUsed = shortestMs / (strike.sendMs - (own[index - 1]?.sendMs ?? -Infinity));
    const reserved = Math.min(shortestMs / (shortestMs + gapMs), duty, Math.max(RESERVED_SHARE * duty, latelyUsed));
    const roomMs = Math.min(longestMs, dutyRoomMs(own, index, duty, reserved || 0));
    const leastMs = strike.endMs;
    const nextMs = own[index + 1]?.sendMs ?? Infinity;
    strike.endMs = Math.max(leastMs, Math.min(untilMs, strike.sendMs + roomMs, nextMs - gapMs));
    if (!this.keepsDuty(own, index + 1)) strike.endMs = leastMs;
    this.freeCoils(strike);
  }

  /** Ends a strike at `endMs`, or as soon after as it may. */
  shorten(strike: S, endMs: number): void {
    const allowedMs = Math.max(endMs, this.leastEndMs(strike));
    if (allowedMs >= strike.endMs - EDGE_MS) return;
    strike.endMs = allowedMs;
    this.shortened(strike);
  }

  /** What was timed after `sentMs` never left, and every coil went off then. Times then move on by `shiftMs`. */
  rewind(sentMs: number, shiftMs = 0): void {
    this.current = [];
    for (const [sends, strikes] of this.byKey) {
      const sent = strikes.filter(({ sendMs }) => sendMs <= sentMs);
      const ended = (strike: S): S => ({
        ...strike,
        atMs: -Infinity,
        sendMs: strike.sendMs + shiftMs,
        endMs: Math.min(strike.endMs, sentMs) + shiftMs,
      });
      this.byKey.set(sends, sent.map(ended));
    }
  }

  /** Takes over how warm another planner has left the coils. Its times are `shiftMs` behind these. */
  inherit(other: Coils<S>, shiftMs: number): void {
    this.byKey = new Map(other.byKey);
    this.rewind(Infinity, shiftMs);
  }

  private leastEndMs({ sendMs, endMs }: Pulse): number {
    return Math.min(endMs, Math.max(sendMs + this.profile.shortestMs, this.fixedMs));
  }

  /** Whether at some moment of this pulse every coil that may be on is in a pulse that cannot be cut. */
  private isCrowded({ sendMs, endMs }: Pulse): boolean {
    const { mostAtOnce } = this.profile;
    if (this.current.length < mostAtOnce) return false;
    const rivals = this.current.filter(
      (other) => other.sendMs < endMs - EDGE_MS && this.leastEndMs(other) > sendMs + EDGE_MS,
    );
    if (rivals.length < mostAtOnce) return false;
    return rivals.some((rival) => {
      const atMs = Math.max(sendMs, rival.sendMs) + EDGE_MS;
      return rivals.filter((other) => other.sendMs <= atMs && this.leastEndMs(other) > atMs).length >= mostAtOnce;
    });
  }

  private hasDutyFor(own: readonly S[], index: number, strike: S): boolean {
    if (this.profile.duty >= 1) return true;
    const trial: Pulse[] = own.slice(0, index);
    const before = trial.pop();
    if (before)
      trial.push({ sendMs: before.sendMs, endMs: Math.min(before.endMs, strike.sendMs - this.profile.gapMs) });
    trial.push(strike, ...own.slice(index).map((later) => ({ sendMs: later.sendMs, endMs: this.leastEndMs(later) })));
    return this.keepsDuty(trial, index);
  }

  private keepsDuty(pulses: readonly Pulse[], from: number): boolean {
    for (let index = from, pulse; (pulse = pulses[index]); index++) {
      if (pulse.endMs - pulse.sendMs > dutyRoomMs(pulses, index, this.profile.duty) + EDGE_MS) return false;
    }
    return true;
  }

  /** Wherever too many coils would be on during this pulse, cuts the held note that will be missed least. */
  private freeCoils(strike: S): void {
    const { mostAtOnce } = this.profile;
    if (this.current.length <= mostAtOnce) return;
    const starts = this.current.map(({ sendMs }) => sendMs).filter((ms) => ms >= strike.sendMs && ms < strike.endMs);
    for (const startMs of new Set(starts.sort((a, b) => a - b))) {
      const atMs = startMs + EDGE_MS;
      const on = this.current.filter(({ sendMs, endMs }) => sendMs <= atMs && endMs > atMs);
      if (on.length <= mostAtOnce) continue;
      const isEnding = ({ endMs }: S): number => Number(endMs - startMs <= this.profile.gapMs);
      const held = on
        .filter((other) => this.leastEndMs(other) <= atMs)
        .sort((a, b) => isEnding(b) - isEnding(a) || a.importance - b.importance || a.sendMs - b.sendMs);
      for (const other of held.slice(0, on.length - mostAtOnce)) this.shorten(other, startMs);
    }
  }
}
