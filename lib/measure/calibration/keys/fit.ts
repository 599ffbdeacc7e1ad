/** From what was heard of a score to a key profile's figures. */
import { groupBy } from "../../../base/lists";
import { mean } from "../../../base/numbers";
import { curveAt, type Key, type KeyProfile } from "../../../profiles/key-profile";
import { errorMsOf, fitLatencies, heldOutErrorsMs, type Timed } from "./latency-fit";
import { REFERENCE_VELOCITY, type TestStrike } from "./score";
import { thresholdOf } from "./thresholds";

export interface HeardStrike extends TestStrike {
  /** From the start of the take. */
  heardMs: number | null;
  /** Whether it is known not to have sounded, rather than hidden by another sound. */
  isSilent: boolean;
}

export interface KeyFit {
  profile: KeyProfile;
  tested: number[];
  dead: number[];
  /** Keys that were too seldom heard to be judged. They stay as they were. */
  unsure: number[];
  /** The least gap after which the tested keys all struck again on time, if the test found one. */
  leastGapMs: number | undefined;
  scatterMs: number;
  clockPpm: number;
  /** At the reference velocity. It is given, not measured. */
  anchorMs: number;
  /** The strikes at velocities that the profile will use, with latencies on the profile's scale. */
  trials: (Timed & { errorMs: number })[];
  /** Where in the take a strike should have been heard. */
  expectedMs: (strike: TestStrike) => number;
}

const LEAST_HEARD = 3;
/** Only a few keys are tested for their repeat, and others may be slower. */
const GAP_MARGIN = 1.15;
/** A repeat is easily lost in the ringing of its first strike, while one that is heard on time is hardly chance. */
const MISSED_REPEAT = 0.4;

const toTenths = (ms: number): number => Math.round(10 * ms) / 10;
const timedOf = ({ note, velocity, sendMs, heardMs }: HeardStrike): Timed => ({
  note,
  velocity,
  sendMs,
  ms: (heardMs ?? NaN) - sendMs,
});

/** Leaves out the velocities and keys with too few sounds to time. */
function wellHeard(strikes: HeardStrike[]): HeardStrike[] {
  const often = (some: HeardStrike[], by: "note" | "velocity"): HeardStrike[] => {
    const groups = groupBy(some, (strike) => strike[by]);
    return some.filter((strike) => (groups.get(strike[by])?.length ?? 0) >= LEAST_HEARD);
  };
  return often(
    often(
      strikes.filter(({ heardMs }) => heardMs !== null),
      "note",
    ),
    "velocity",
  );
}

function leastGapMsOf(strikes: HeardStrike[], isOnTime: (strike: HeardStrike) => boolean): number | undefined {
  const repeats = strikes.filter(({ gapMs }, index) => {
    const first = strikes[index - 1];
    return gapMs !== undefined && first && isOnTime(first);
  });
  const leastMs = [...groupBy(repeats, ({ note }) => note).values()].map((own) =>
    thresholdOf(
      own.map((strike) => ({ level: strike.gapMs ?? 0, hasSounded: isOnTime(strike) })),
      MISSED_REPEAT,
    ),
  );
  return leastMs.length > 0 && leastMs.every((ms) => ms !== undefined) ? Math.max(...leastMs) : undefined;
}

/**
 * A microphone cannot tell the sound card's latency from the instrument's. So every difference is measured, and the one
 * constant is `givenMs`, or else stays as the profile has it: the mean latency of these keys at the reference velocity.
 */
export function fitKeys(instrument: KeyProfile, strikes: HeardStrike[], givenMs?: number): KeyFit {
  const singles = strikes.filter(({ gapMs }) => gapMs === undefined);
  const rough = fitLatencies(wellHeard(singles).map(timedOf));
  const isOnTime = (strike: HeardStrike): boolean => Math.abs(errorMsOf(rough, timedOf(strike))) <= rough.limitMs;
  const byKey = groupBy(singles, ({ note }) => note);
  const softestOf = new Map<number, number>();
  const [dead, unsure]: [number[], number[]] = [[], []];
  for (const [note, own] of byKey) {
    const told = own.filter((strike) => strike.isSilent || isOnTime(strike));
    const softest = thresholdOf(told.map((strike) => ({ level: strike.velocity, hasSounded: !strike.isSilent })));
    const loud = own.filter(({ velocity }) => velocity >= REFERENCE_VELOCITY);
    const isSeldom = own.filter(isOnTime).length < LEAST_HEARD;
    if (isSeldom && 2 * loud.filter(({ isSilent }) => isSilent).length >= loud.length) dead.push(note);
    else if (softest === undefined || isSeldom) unsure.push(note);
    else softestOf.set(note, softest);
  }

  const used = wellHeard(singles.filter(({ note, velocity }) => velocity >= (softestOf.get(note) ?? Infinity))).map(
    timedOf,
  );
  const fit = fitLatencies(used);
  const referenceMs = fit.byVelocity.get(REFERENCE_VELOCITY);
  if (referenceMs === undefined)
    throw new Error(`Too few keys of ${instrument.name} were heard. Check its port, its channel and the microphone.`);
  const measured = instrument.keys.filter(({ note }) => fit.byKey.has(note));
  const anchorMs =
    givenMs ?? curveAt(instrument.latency, REFERENCE_VELOCITY) + mean(measured.map(({ offsetMs = 0 }) => offsetMs));
  // No key can sound before it is struck, so a constant that says so is too small.
  const soonestMs = Math.min(...fit.byVelocity.values()) + Math.min(0, ...fit.byKey.values());
  const zeroMs = Math.min(referenceMs - anchorMs, soonestMs);
  const latency = [...fit.byVelocity]
    .map(([velocity, ms]) => ({ velocity, ms: toTenths(ms - zeroMs) }))
    .sort((a, b) => a.velocity - b.velocity);

  const softestFor = (note: number): number => Math.max(softestOf.get(note) ?? 1, latency[0]?.velocity ?? 1);
  const softest = Math.max(...measured.map(({ note }) => softestFor(note)));
  const keys = instrument.keys.map((key): Key => {
    const offsetMs = fit.byKey.get(key.note);
    if (offsetMs === undefined) return dead.includes(key.note) ? { ...key, dead: true } : key;
    return { ...key, offsetMs: toTenths(offsetMs), softest: softestFor(key.note) };
  });
  const leastGapMs = leastGapMsOf(
    strikes.filter(({ note }) => fit.byKey.has(note)),
    isOnTime,
  );
  const gapMs = leastGapMs === undefined ? instrument.gapMs : Math.ceil(GAP_MARGIN * leastGapMs);
  const errorsMs = heldOutErrorsMs(used);
  const rising = (notes: Iterable<number>): number[] => [...notes].sort((a, b) => a - b);
  return {
    profile: { ...instrument, keys, latency, softest, gapMs },
    tested: rising(byKey.keys()),
    dead: rising(dead),
    unsure: rising(unsure),
    leastGapMs,
    scatterMs: fit.scatterMs,
    clockPpm: 1e6 * fit.drift,
    anchorMs: referenceMs - zeroMs,
    trials: used
      .map((trial, index) => ({
        ...trial,
        ms: trial.ms - zeroMs - fit.drift * trial.sendMs,
        errorMs: errorsMs[index] ?? NaN,
      }))
      .filter(({ errorMs }) => !Number.isNaN(errorMs)),
    expectedMs: ({ note, velocity, sendMs }) =>
      sendMs * (1 + fit.drift) + zeroMs + curveAt(latency, velocity) + (fit.byKey.get(note) ?? 0),
  };
}
