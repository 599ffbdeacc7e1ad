/** What the string planner knows of each string, and the ways in which it could play a note. */
import type { StringSpec } from "../../profiles/string-profile";
import type { HeldNote } from "./held-keys";

export interface Pluck extends HeldNote {
  readonly cue: number;
  readonly spec: StringSpec;
  readonly fret: number;
  readonly sendMs: number;
  readonly pluckMs: number;
  /** Infinity until the note-off is known. */
  dampMs: number;
}

export interface RobotString {
  readonly spec: StringSpec;
  readonly number: number;
  /** The newest pluck that has certainly reached the robot. */
  settled: Pluck;
  readonly planned: Pluck[];
}

export const lastPluck = (string: RobotString): Pluck => string.planned.at(-1) ?? string.settled;

export function restingAt(spec: StringSpec, fret: number): Pluck {
  const never = -Infinity;
  return { cue: 0, spec, fret, startMs: never, sendMs: never, pluckMs: never, dampMs: never, sounding: false };
}

export interface Choice {
  note: number;
  string: RobotString;
  fret: number;
  moveMs: number;
  travel: number;
  sendMs: number;
  lateMs: number;
  free: boolean;
}

/** The nearest free string, or else the nearest. One that will have been damped before it must leave is free. */
export function nearest(choices: Choice[]): Choice | undefined {
  return choices.sort((a, b) => Number(b.free) - Number(a.free) || a.travel - b.travel)[0];
}
