/** Microphones at simulated instruments, heard by a card with a latency and a clock of its own. */
import type { ParametersOf } from "./rigs";
import { type AnalogueSignal, signalsOf, struck } from "./analogue-signal";
import { isChosen } from "./share";

/** A pick that catches the string a second time. */
const BOUNCE_MS = 70;

/** `strikesMs` are, for each channel, from the start of the take on the computer's clock. */
export function microphones(parameters: ParametersOf<"microphones">, strikesMs: number[][]): AnalogueSignal[] {
  const { cardMs, clockPpm, missPercent, doublePercent, sampleRate } = parameters;
  const channels = strikesMs.map((strikes, channel) =>
    strikes.flatMap((strikeMs, index) => {
      const atMs = (strikeMs + cardMs) * (1 + clockPpm / 1e6);
      const pitchHz = 1500 * (channel + 1);
      if (isChosen(index, missPercent)) return [];
      const bounce = isChosen(index + 3, doublePercent) ? [struck(atMs + BOUNCE_MS, 0.35, pitchHz, 3)] : [];
      return [struck(atMs, 0.5, pitchHz, 3), ...bounce];
    }),
  );
  return signalsOf(channels, sampleRate);
}
