/** The strikes that calibrate a keyed instrument, and when. */
import { clamp, upTo } from "../../../base/numbers";
import { seededUniform } from "../../../base/random";
import { isRecord, quote } from "../../../base/words";
import { type Key, keyLatencyMs, type KeyProfile } from "../../../profiles/key-profile";
import { LEAD_MS } from "../score";

export interface TestStrike {
  note: number;
  /** The note number at the port. */
  sends: number;
  velocity: number;
  /** At the port, from the message that began the score. */
  sendMs: number;
  endMs: number;
  /** Set on the second of a quick pair: how long its key was off. */
  gapMs?: number;
}

export interface KeyScore {
  instrument: KeyProfile;
  strikes: TestStrike[];
}

/** Every key has this at the start and at the end, which shows the dead keys and the sound card's clock. */
export const REFERENCE_VELOCITY = 100;
/** Closest where keys stop sounding, and where a piano's curve is steep. */
const VELOCITIES = [4, 8, 12, 16, 20, 24, 29, 35, 42, 49, 56, 63, 70, 78, 88, 112, 127];
/** Velocities further under the profile's softest than this share would only be silence. */
const LEAST_OF_SOFTEST = 0.4;
/** An instrument with few keys plays each velocity this often at least. */
const LEAST_STRIKES = 8;
/** As shares of the profile's gap. */
const GAPS = [3, 2, 1.5, 1.2, 1, 0.85, 0.7, 0.55, 0.4];
const LEAST_GAP_MS = 25;
/** These are tried too if they are longer, since the profile's gap may be a poor guess. */
const LONG_GAPS_MS = [220, 160, 120, 95];
const REPEATED_KEYS = 5;
/** A key stays down this long after it should have sounded. */
const HOLD_MS = 80;
const [REST_MS, LEAST_STEP_MS, UNEVEN_MS] = [110, 300, 90];

/** The middle ones, if there are more than `most`. Keys that the builder has marked as dead are left alone. */
function keysToTest({ keys, name }: KeyProfile, most: number): Key[] {
  const working = keys.filter(({ dead }) => !dead);
  if (working.length === 0) throw new Error(`Every key of ${name} is marked as dead.`);
  const first = Math.max(0, (working.length - most) >> 1);
  return working.slice(first, first + most);
}

/** One coil is on at a time, within its pulse and its duty. Only the quick pairs go under the gap, to find it. */
export function keyScoreOf(instrument: KeyProfile, mostKeys: number): KeyScore {
  const { shortestMs, longestMs, gapMs, duty, softest } = instrument;
  const [keys, random] = [keysToTest(instrument, mostKeys), seededUniform(440)];
  const shuffled = <T>(items: T[]): T[] =>
    items
      .map((item) => ({ item, place: random() }))
      .sort((a, b) => a.place - b.place)
      .map(({ item }) => item);
  const strikes: TestStrike[] = [];
  const readyMs = new Map<Key, number>();
  let nextMs = LEAD_MS;

  const play = (key: Key, velocity: number, repeatGapMs?: number): void => {
    const { note, sends = note } = key;
    // A key of a pair is lifted as it sounds.
    const heldMs = keyLatencyMs(instrument, key, velocity) + (repeatGapMs === undefined ? HOLD_MS : 0);
    const pulseMs = clamp(Math.min(heldMs, duty * 1000), shortestMs, longestMs);
    const firstMs = Math.max(nextMs, readyMs.get(key) ?? 0);
    let sendMs = firstMs;
    strikes.push({ note, sends, velocity, sendMs, endMs: sendMs + pulseMs });
    if (repeatGapMs !== undefined) {
      sendMs += pulseMs + repeatGapMs;
      strikes.push({ note, sends, velocity, sendMs, endMs: sendMs + pulseMs, gapMs: repeatGapMs });
    }
    // Uneven steps let the sounds fit the score in one place only.
    nextMs = sendMs + Math.max(LEAST_STEP_MS, pulseMs + REST_MS) + UNEVEN_MS * random();
    readyMs.set(key, sendMs + Math.max(pulseMs + 4 * gapMs, (3 * pulseMs) / duty));
  };

  const rounds = upTo(Math.ceil(LEAST_STRIKES / keys.length)).flatMap(() => keys);
  const velocities = VELOCITIES.filter((velocity) => velocity >= LEAST_OF_SOFTEST * softest);
  const repeated = upTo(REPEATED_KEYS).flatMap(
    (at) => keys[Math.floor(((at + 0.5) * keys.length) / REPEATED_KEYS)] ?? [],
  );
  const nearMs = GAPS.map((share) => Math.round(share * Math.max(LEAST_GAP_MS, gapMs)));
  const gapsMs = [...LONG_GAPS_MS.filter((ms) => ms > 1.2 * Math.max(...nearMs)), ...nearMs];
  for (const key of shuffled(rounds)) play(key, REFERENCE_VELOCITY);
  const grid = rounds.flatMap((key) => velocities.map((velocity) => ({ key, velocity })));
  for (const { key, velocity } of shuffled(grid)) play(key, velocity);
  for (const ms of gapsMs) for (const key of shuffled(repeated)) play(key, REFERENCE_VELOCITY, ms);
  for (const key of shuffled(rounds)) play(key, REFERENCE_VELOCITY);
  return { instrument, strikes };
}

export function needKeyScore(value: unknown): KeyScore {
  const isStrike = (one: unknown): boolean =>
    isRecord(one) && [one.note, one.velocity, one.sendMs].every(Number.isFinite);
  if (isRecord(value) && isRecord(value.instrument) && Array.isArray(value.strikes) && value.strikes.every(isStrike))
    return value as unknown as KeyScore;
  throw new Error(`msg.score must say what was played, but it is ${quote(value)}. Play the keys with test-keys.`);
}
