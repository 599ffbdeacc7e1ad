import type { MidiMessage } from "../../midi/message";

/** General MIDI's, until registered parameter 0 sets another. */
const USUAL_RANGE = 2;
const FULL_BEND = 8192;
const [DATA_COARSE, DATA_FINE, NRPN_FINE, NRPN_COARSE, RPN_FINE, RPN_COARSE] = [6, 38, 98, 99, 100, 101];
const RESET_CONTROLLERS = 121;
const NO_PARAMETER = 127;
const [BEND_RANGE, COARSE_TUNING, IN_TUNE] = [0, 2, 64];

/** A time for which a bend stays nearest to one semitone. */
export interface Stay {
  semitones: number;
  lengthMs: number;
}

interface Wheel {
  value: number;
  rangeSemitones: number;
  rangeCents: number;
  tuningSemitones: number;
  parameter: { coarse: number; fine: number };
  /** In order of time. Before the first, there is no bend. */
  readonly changes: { atMs: number; semitones: number }[];
}

/** Follows each channel's pitch wheel, its range and its coarse tuning, in the whole semitones that a fretted instrument can play. */
export class PitchBends {
  private readonly wheels = new Map<number, Wheel>();

  follow(message: MidiMessage, atMs: number): void {
    if (message.type !== "pitchbend" && message.type !== "controlchange") return;
    const wheel = this.wheelOf(message.channel);
    if (message.type === "pitchbend") wheel.value = message.value;
    else control(wheel, message.controller, message.value);
    const exact = (wheel.value / FULL_BEND) * (wheel.rangeSemitones + wheel.rangeCents / 100);
    // A quarter tone stays with the written note.
    const semitones = wheel.tuningSemitones + (Math.sign(exact) * Math.ceil(Math.abs(exact) - 0.5) || 0);
    const last = wheel.changes.at(-1);
    if (semitones !== (last?.semitones ?? 0))
      wheel.changes.push({ atMs: Math.max(atMs, last?.atMs ?? atMs), semitones });
  }

  /** The bend after the last message. */
  latest(channel: number): number {
    return this.wheels.get(channel)?.changes.at(-1)?.semitones ?? 0;
  }

  /** Where the bend is between two times, in order. There is at least one. */
  stays(channel: number, fromMs: number, toMs: number): Stay[] {
    const changes = this.wheels.get(channel)?.changes ?? [];
    let next = countUpTo(changes, fromMs);
    let current = { atMs: fromMs, semitones: changes[next - 1]?.semitones ?? 0 };
    const stays: Stay[] = [];
    for (let change = changes[next]; change && change.atMs < toMs; change = changes[++next]) {
      stays.push({ semitones: current.semitones, lengthMs: change.atMs - current.atMs });
      current = change;
    }
    return [...stays, { semitones: current.semitones, lengthMs: toMs - current.atMs }];
  }

  /** The semitone at which the bend spends the most of this time, so that a scoop into a note does not set its pitch. */
  longestHeld(channel: number, fromMs: number, toMs: number): number {
    if (!this.wheels.get(channel)?.changes.length) return 0;
    const totals = new Map<number, number>();
    // In whole µs, so that rounding in the clock's large values cannot decide between equal times.
    for (const { semitones, lengthMs } of this.stays(channel, fromMs, toMs))
      totals.set(semitones, (totals.get(semitones) ?? 0) + Math.round(1000 * lengthMs));
    return [...totals].sort(([a, aUs], [b, bUs]) => bUs - aUs || Math.abs(a) - Math.abs(b))[0]?.[0] ?? 0;
  }

  /** Says that no earlier time will be asked about. */
  forget(beforeMs: number): void {
    for (const { changes } of this.wheels.values()) changes.splice(0, countUpTo(changes, beforeMs) - 1);
  }

  /** The ranges and tunings stay, as they do in a synth that is stopped. */
  centre(): void {
    for (const wheel of this.wheels.values()) {
      wheel.value = wheel.changes.length = 0;
      if (wheel.tuningSemitones !== 0) wheel.changes.push({ atMs: -Infinity, semitones: wheel.tuningSemitones });
    }
  }

  private wheelOf(channel: number): Wheel {
    const parameter = { coarse: NO_PARAMETER, fine: NO_PARAMETER };
    const wheel = this.wheels.get(channel) ?? {
      value: 0,
      rangeSemitones: USUAL_RANGE,
      rangeCents: 0,
      tuningSemitones: 0,
      parameter,
      changes: [],
    };
    this.wheels.set(channel, wheel);
    return wheel;
  }
}

function control(wheel: Wheel, controller: number, value: number): void {
  const selected = wheel.parameter.coarse === 0 ? wheel.parameter.fine : NO_PARAMETER;
  const setsRange = selected === BEND_RANGE;
  if (controller === RPN_COARSE) wheel.parameter.coarse = value;
  else if (controller === RPN_FINE) wheel.parameter.fine = value;
  else if (controller === DATA_COARSE && setsRange) [wheel.rangeSemitones, wheel.rangeCents] = [value, 0];
  else if (controller === DATA_FINE && setsRange) wheel.rangeCents = value;
  else if (controller === DATA_COARSE && selected === COARSE_TUNING) wheel.tuningSemitones = value - IN_TUNE;
  else if ([NRPN_COARSE, NRPN_FINE, RESET_CONTROLLERS].includes(controller))
    wheel.parameter = { coarse: NO_PARAMETER, fine: NO_PARAMETER };
  if (controller === RESET_CONTROLLERS) wheel.value = 0;
}

function countUpTo(changes: Wheel["changes"], atMs: number): number {
  let [low, high] = [0, changes.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((changes[middle]?.atMs ?? Infinity) <= atMs) low = middle + 1;
    else high = middle;
  }
  return low;
}
