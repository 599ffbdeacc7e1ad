import { fretFor, panMs, type StringProfile } from "../../profiles/string-profile";
import { decode, normalised } from "../../midi/message";
import type { Response, SimulatedDevice } from "./device";
import { seededNormal } from "../../base/random";

export type MoveTime = (fromFret: number, toFret: number) => number;

const SCATTER_SEED = 2024;

/** The profile's move times, with the scatter of repeated moves. Each `stream` scatters in its own way. */
export function scatteredMoves(profile: StringProfile, scatterMs: number, slowerPercent = 0, stream = 0): MoveTime {
  const normal = seededNormal(SCATTER_SEED + stream);
  const stretch = 1 + slowerPercent / 100;
  return (fromFret, toFret) => Math.max(0, stretch * panMs(profile, fromFret, toFret) + scatterMs * normal());
}

/**
 * Each string starts open, plucks when its carriage arrives, and damps on any note-off. It takes its messages in
 * turn, so a note that comes in mid-move waits for that move to end. One that plucks at once waits for nothing. With
 * `soleString`, counted from 1, it is that string alone on a port of its own, and ignores the channel.
 *
 * If the profile names a note-off's velocity, a note-off with another one does not free the string.
 */
export class StringRobot implements SimulatedDevice {
  private readonly strings;

  constructor(
    private readonly profile: StringProfile,
    private readonly moveMs: MoveTime,
    private readonly soleString?: number,
  ) {
    this.strings = profile.strings.map((spec) => ({ spec, fret: 0, busyUntilMs: -Infinity, ringing: false }));
  }

  get ringing(): boolean {
    return this.strings.some((string) => string.ringing);
  }

  receive(bytes: readonly number[], arrivalMs: number): Response {
    const message = normalised(decode(bytes));
    if (message.type !== "noteon" && message.type !== "noteoff") return {};
    const string = this.strings.find(({ spec }, index) =>
      this.soleString ? index + 1 === this.soleString : spec.channel === message.channel,
    );
    const fret = string && fretFor(this.profile, string.spec, message.note);
    if (!string || fret === undefined) return {};

    const [index, turnMs] = [this.strings.indexOf(string), Math.max(arrivalMs, string.busyUntilMs)];
    if (message.type === "noteoff") {
      if (message.velocity === (this.profile.noteOffVelocity ?? message.velocity)) string.ringing = false;
      return { action: { kind: "damp", atMs: turnMs, string: index } };
    }
    string.ringing = true;
    const waitMs = this.profile.plucks === "at-once" ? 0 : this.moveMs(string.fret, fret);
    const atMs = (string.busyUntilMs = turnMs + waitMs);
    const moveMs = fret === string.fret ? 0 : atMs - turnMs;
    string.fret = fret;
    const { note, velocity } = message;
    return { soundsAtMs: atMs, action: { kind: "pluck", atMs, note, velocity, string: index, moveMs } };
  }
}
