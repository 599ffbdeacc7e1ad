import type { ParametersOf } from "./rigs";
import { programFamily } from "../../midi/names";
import { StreamParser } from "../../midi/stream-parser";
import { byteMs } from "../../midi/uart";
import { seededNormal } from "../../base/random";
import type { TimedByte } from "../boards/devices";
import type { Sound } from "./analogue-signal";

/** The share of the attack time that a family takes. The others are struck or plucked, and start at once. */
const ATTACKS: Record<string, number | undefined> = {
  organ: 0.25,
  brass: 0.5,
  reed: 0.5,
  pipe: 0.5,
  strings: 1,
  ensemble: 1,
  "synth pad": 2,
};
const [DECAY_MS, RINGING_DECAY_MS] = [25, 3000];
const [LEVEL, QUIET_LEVEL] = [0.4, 0.003];

/** A sound module knows only the bytes that it gets, and when they arrive. */
export function soundModule(
  bytes: TimedByte[],
  { latencyMs, jitterMs, attackMs, quietProgram, ringingProgram, seed }: ParametersOf<"sound-module">,
): Sound[] {
  const normal = seededNormal(seed);
  const sounds: Sound[] = [];
  let [program, arrivalMs] = [0, 0];
  const parser = new StreamParser(([status = 0, first = 0, second = 0]) => {
    if (status >> 4 === 0xc) program = first;
    if (status >> 4 !== 0x9 || second === 0) return;
    const swellMs = attackMs * (ATTACKS[programFamily(program)] ?? 0);
    const decayMs = program === ringingProgram ? RINGING_DECAY_MS : DECAY_MS;
    const level = program === quietProgram ? QUIET_LEVEL : LEVEL;
    const perMs = (2 * Math.PI * 440 * 2 ** ((first - 69) / 12)) / 1000;
    // Its latency counts from the start of the message, but it cannot sound before the end.
    const atMs = Math.max(arrivalMs, arrivalMs - 3 * byteMs() + latencyMs + jitterMs * normal());
    // It has one voice, so a new note ends the last.
    const last = sounds.at(-1);
    if (last) last.lengthMs = Math.min(last.lengthMs, atMs - last.atMs);
    const shape = (ms: number): number =>
      level * Math.cos(perMs * ms) * (ms < swellMs ? ms / swellMs : Math.exp((swellMs - ms) / decayMs));
    sounds.push({ atMs, lengthMs: swellMs + 12 * decayMs, shape });
  });
  for (const { byte, atMs } of bytes) {
    arrivalMs = atMs;
    parser.feed([byte]);
  }
  return sounds;
}
