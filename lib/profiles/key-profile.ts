/** An instrument with one actuator for each note, as data. */
import type { Calibration } from "./string-profile";

/** `duty` is a share of any stretch of this length. */
export const DUTY_WINDOW_MS = 10_000;

export interface Key {
  /** The note that it sounds, or the General MIDI drum. */
  note: number;
  /** Adds to its latency. */
  offsetMs?: number;
  /** The note number that works it, if that is another. */
  sends?: number;
  /** In place of the instrument's. */
  softest?: number;
  dead?: boolean;
}

export interface LatencyPoint {
  velocity: number;
  ms: number;
}

/** Times are at the port. */
export interface KeyProfile {
  name: string;
  channel: number;
  /** Its keys are drums, so a missing one is played on a related drum, not in another octave. */
  drums: boolean;
  /** In rising order. */
  keys: Key[];
  /** From note-on to sound, by rising velocity. */
  latency: LatencyPoint[];
  softest: number;
  shortestMs: number;
  longestMs: number;
  gapMs: number;
  mostAtOnce: number;
  duty: number;
  /** From note-off to silence. Left out, a note keeps its written length. */
  releaseMs?: number;
  /** A sustain pedal, worked by controller 64. */
  pedal?: { latencyMs: number; longestMs: number };
  /** Where its figures come from. */
  source?: string;
  uncalibrated?: boolean;
  calibration?: Calibration;
}

/** Straight lines between the points, and level beyond them. */
export function curveAt(curve: readonly LatencyPoint[], velocity: number): number {
  const next = curve.findIndex((point) => point.velocity >= velocity);
  const [below, above] = next < 0 ? [curve.at(-1), undefined] : [curve[next - 1], curve[next]];
  if (!below || !above) return (below ?? above)?.ms ?? 0;
  return below.ms + ((above.ms - below.ms) * (velocity - below.velocity)) / (above.velocity - below.velocity);
}

export const softestOf = (profile: KeyProfile, key: Key): number => key.softest ?? profile.softest;

export function keyLatencyMs(profile: KeyProfile, key: Key, velocity: number): number {
  return Math.max(0, curveAt(profile.latency, velocity) + (key.offsetMs ?? 0));
}

/** The furthest ahead of its sound that anything has to be sent. */
export function longestLatencyMs(profile: KeyProfile): number {
  const ofKey = (key: Key): number[] => {
    const softest = softestOf(profile, key);
    const velocities = [softest, ...profile.latency.map(({ velocity }) => Math.max(velocity, softest))];
    return velocities.map((velocity) => keyLatencyMs(profile, key, velocity));
  };
  return Math.max(profile.releaseMs ?? 0, profile.pedal?.latencyMs ?? 0, ...profile.keys.flatMap(ofKey));
}

export const isKeyProfile = (profile: object): profile is KeyProfile => "keys" in profile;

/** Whether a calibration of one is good for the other. */
export function isSameKeyboard(one: KeyProfile, other: KeyProfile): boolean {
  const notes = ({ keys }: KeyProfile): string => keys.map(({ note, sends = note }) => `${note}>${sends}`).join();
  return one.name === other.name && notes(one) === notes(other);
}
