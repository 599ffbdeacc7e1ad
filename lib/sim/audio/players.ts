/** Rigs in which someone plays: taps on a drum pad, and strikes of a key. */
import type { ParametersOf } from "./rigs";
import { seededNormal } from "../../base/random";
import { type AnalogueSignal, signalsOf, PIN_LEVEL, pulse, type Sound, struck } from "./analogue-signal";
import { isChosen } from "./share";

const FIRST_MS = 200;
const PRESS_MS = 30;
/** A read board's trigger spans a message's last two bytes. */
const READ_MS = 0.64;

interface Playing {
  intervalMs: number;
  missPercent: number;
  jitterMs: number;
  seed: number;
}

interface Gesture {
  atMs: number;
  isMissed: boolean;
  lateMs: () => number;
}

/** A person keeps time to about 3%, and stops in time for the last response to be recorded. */
function gestures({ intervalMs, missPercent, jitterMs, seed }: Playing, untilMs: number): Gesture[] {
  const normal = seededNormal(seed);
  const all: Gesture[] = [];
  for (let atMs = FIRST_MS; atMs < untilMs - 100; atMs += intervalMs * (1 + 0.03 * normal())) {
    all.push({ atMs, isMissed: isChosen(all.length, missPercent), lateMs: () => jitterMs * normal() });
  }
  return all;
}

/** When the pad is tapped, when it sounds, and when the first byte of each of its note-ons has arrived. */
export function padEvents(
  parameters: ParametersOf<"pad">,
  durationMs: number,
): Record<"tapsMs" | "soundsMs" | "notesMs", number[]> {
  const { audioMs, midiMs } = parameters;
  const taps = gestures(parameters, durationMs - Math.max(audioMs, midiMs));
  const after = (latencyMs: number): number[] =>
    taps.filter(({ isMissed }) => !isMissed).map(({ atMs, lateMs }) => atMs + Math.max(0, latencyMs + lateMs()));
  return { tapsMs: taps.map(({ atMs }) => atMs), notesMs: after(midiMs), soundsMs: after(audioMs) };
}

/** With no simulated read board to give `triggers`, the third channel has the pulses that a perfect one would. */
export function pad(parameters: ParametersOf<"pad">, durationMs: number, triggers?: Sound[]): AnalogueSignal[] {
  const { sampleRate } = parameters;
  const { tapsMs, soundsMs, notesMs } = padEvents(parameters, durationMs);
  const press = (ms: number): number => 0.6 * Math.sqrt(Math.max(0, Math.sin((Math.PI * ms) / PRESS_MS)));
  return signalsOf(
    [
      tapsMs.map((atMs) => ({ atMs, lengthMs: PRESS_MS, shape: press })),
      soundsMs.map((atMs) => struck(atMs, 0.6, 440, 10)),
      triggers ?? notesMs.map((atMs) => pulse(atMs, atMs + READ_MS, PIN_LEVEL, sampleRate)),
    ],
    sampleRate,
  );
}

export function keyboard(parameters: ParametersOf<"keyboard">, durationMs: number): AnalogueSignal[] {
  const { latencyMs, sampleRate } = parameters;
  const strikes = gestures(parameters, durationMs - latencyMs);
  // A fingernail's click swells for a moment before its peak, and is over in about 14 ms (Wright, 5.1).
  const swellMs = 2;
  const click = (ms: number): number =>
    0.4 *
    Math.cos(2 * Math.PI * 1.5 * (ms - swellMs)) *
    Math.exp(ms < swellMs ? (ms - swellMs) / 0.3 : (swellMs - ms) / 2);
  return signalsOf(
    [
      strikes.map(({ atMs }) => ({ atMs: atMs - swellMs, lengthMs: 20, shape: click })),
      strikes
        .filter(({ isMissed }) => !isMissed)
        .map(({ atMs, lateMs }) => struck(atMs + Math.max(0, latencyMs + lateMs()), 0.5, 1000, 5)),
    ],
    sampleRate,
  );
}
