import type { ParametersOf } from "./rigs";
import { byteMs } from "../../midi/uart";
import { padEvents } from "./players";
import type { TimedByte } from "../boards/devices";

const GATE_MS = 50;
const [SNARE_ON, SNARE_OFF] = [
  [0x99, 38, 110],
  [0x89, 38, 0],
];

/** What the simulated pad sends. */
export function padBytes(parameters: ParametersOf<"pad">, durationMs: number): TimedByte[] {
  const timed = (bytes: number[], firstMs: number): TimedByte[] =>
    bytes.map((byte, i) => ({ byte, atMs: firstMs + i * byteMs() }));
  return padEvents(parameters, durationMs).notesMs.flatMap((atMs) => [
    ...timed(SNARE_ON, atMs),
    ...timed(SNARE_OFF, atMs + GATE_MS),
  ]);
}
