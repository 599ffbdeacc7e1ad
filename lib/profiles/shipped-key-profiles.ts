/** Starting points, to be calibrated. None was measured on an instrument with Tutti. */
import { parse } from "../base/schema";
import type { KeyProfile } from "./key-profile";
import { STORED_KEY_PROFILE } from "./key-profile-schema";

const startingPoint = (profile: object): KeyProfile => parse(STORED_KEY_PROFILE, { ...profile, uncalibrated: true });
const curve = (...points: [velocity: number, ms: number][]): object[] =>
  points.map(([velocity, ms]) => ({ velocity, ms }));

export const GLOCKENSPIEL = startingPoint({
  name: "Glockenspiel",
  source: "Two octaves from G5. PlayMode gives pulses of 5 to 50 ms and 12 coils at once. The rest is a guess.",
  keys: [{ from: 79, to: 103 }],
  latency: curve([30, 22], [127, 12]),
  softest: 30,
  shortestMs: 15,
  longestMs: 15,
  gapMs: 45,
  mostAtOnce: 12,
  duty: 0.25,
});

export const PLAYER_PIANO = startingPoint({
  name: "Player piano",
  source:
    "Times for a Disklavier from EleutherAI/aria, tuned by ear; the 10 s hold from bbswitzer/PianoProject. " +
    "The softest velocity, the coils at once and the duty are guesses.",
  keys: [{ from: 21, to: 108 }],
  // prettier-ignore
  latency: curve([10, 205], [20, 190], [30, 180], [40, 155], [50, 135], [60, 110], [70, 80], [80, 60], [90, 54], [100, 50]),
  softest: 25,
  shortestMs: 100,
  longestMs: 10_000,
  gapMs: 100,
  mostAtOnce: 20,
  duty: 0.8,
  releaseMs: 50,
  pedal: { latencyMs: 50 },
});

export const DRUM_BOX = startingPoint({
  name: "Drum box",
  source: "The dadamachines automat's 5 A supply feeds three of its twelve 1.4 A outputs. The rest is a guess.",
  drums: true,
  keys: [36, 37, 38, 39, 42, 45, 46, 48, 49, 51, 54, 56],
  latency: curve([30, 20], [127, 10]),
  softest: 30,
  shortestMs: 20,
  longestMs: 20,
  gapMs: 30,
  mostAtOnce: 3,
  duty: 0.25,
});

export const BUILT_IN_KEY_PROFILES: ReadonlyMap<string, KeyProfile> = new Map([
  ["glockenspiel", GLOCKENSPIEL],
  ["piano", PLAYER_PIANO],
  ["drum-box", DRUM_BOX],
]);
