/** What a pluck, a bar and each drum are made of. The figures are plausible ones, measured on no instrument. */

/** A way in which a string, a bar or a skin vibrates. */
export interface Mode {
  hz: number;
  level: number;
  /** To 1/e. */
  decayMs: number;
  /** In radians. */
  phase: number;
  /** A skin is tighter while it is far from rest, so it starts this share of its frequency sharp. */
  sharp?: number;
}

/** A burst of noise: a pick, a beater, snare wires or a cymbal's wash. */
export interface Burst {
  lowHz: number;
  highHz: number;
  level: number;
  decayMs: number;
}

export interface Timbre {
  modes: Mode[];
  bursts: Burst[];
  attackMs: number;
  /** The peak at full velocity, where a pluck's is 1. */
  level: number;
  /** How fast it dies once it is damped, to 1/e. */
  dampedMs: number;
}

/** `force` is from 0 to 1, and harder is brighter. `normal` makes each strike differ from the last. */
export type MakeTimbre = (note: number, force: number, normal: () => number) => Timbre;

const DETUNE_CENTS = 4;
const STRING_MODES = 18;
/** A stiff string's overtones are sharp: the kth lies at k √(1 + B k²). */
const STIFFNESS = 1e-4;

const pitchHz = (note: number, normal: () => number): number =>
  440 * 2 ** ((note - 69 + (DETUNE_CENTS * normal()) / 100) / 12);

export const pluck: MakeTimbre = (note, force, normal) => {
  const hz = pitchHz(note, normal);
  // As a share of the string's length. Modes that have a node there are not set going.
  const place = 0.17 + 0.012 * normal();
  const tilt = 1.7 - 0.6 * force + 0.08 * normal();
  const modes = Array.from({ length: STRING_MODES }, (_, index): Mode => {
    const k = index + 1;
    return {
      hz: k * hz * Math.sqrt(1 + STIFFNESS * k * k),
      level: (Math.sin(Math.PI * k * place) / k ** tilt) * Math.exp(0.15 * normal()),
      decayMs: 1000 / (0.9 + (k * hz) / 250),
      phase: 0.9 * k + 0.25 * normal(),
    };
  });
  const pick = { lowHz: 700, highHz: 4500, level: 0.05 * force * Math.exp(0.3 * normal()), decayMs: 5 };
  return { modes, bursts: [pick], attackMs: (7 - 4 * force) * Math.exp(0.2 * normal()), level: 1, dampedMs: 15 };
};

/** The overtones of a free bar are no multiples of its pitch. */
const BAR_RATIOS = [1, 2.756, 5.404, 8.933];

export const bar: MakeTimbre = (note, force, normal) => {
  const hz = pitchHz(note, normal);
  const modes = BAR_RATIOS.map((ratio, index) => ({
    hz: ratio * hz,
    level: (0.2 + 0.35 * force) ** index * Math.exp(0.2 * normal()),
    decayMs: (500 * Math.sqrt(440 / hz)) / ratio,
    phase: 0.2 * normal(),
  }));
  const mallet = { lowHz: 300, highHz: 3000, level: 0.15 * force, decayMs: 3 };
  return { modes, bursts: [mallet], attackMs: 2 - 1.2 * force, level: 1, dampedMs: 120 };
};

interface Drum extends Pick<Timbre, "bursts" | "attackMs" | "level"> {
  /** Its lowest mode. The others lie at `ratios`, each softer and shorter than the one below. */
  body: Omit<Mode, "phase">;
  ratios: number[];
}

/** Those of an ideal round membrane. */
const SKIN = [1, 1.593, 2.136, 2.295, 2.653];
const METAL = [1, 1.41, 1.87, 2.52, 3.11, 3.79];

const KICK: Drum = {
  body: { hz: 54, level: 1, decayMs: 90, sharp: 1 },
  ratios: SKIN.slice(0, 3),
  bursts: [{ lowHz: 800, highHz: 4000, level: 0.12, decayMs: 6 }],
  attackMs: 2,
  level: 1.1,
};
const SNARE: Drum = {
  body: { hz: 190, level: 1, decayMs: 45, sharp: 0.15 },
  ratios: SKIN,
  bursts: [{ lowHz: 1200, highHz: 8000, level: 0.55, decayMs: 65 }],
  attackMs: 0.8,
  level: 1.1,
};
const BLOCK: Drum = {
  body: { hz: 820, level: 1, decayMs: 22 },
  ratios: METAL.slice(0, 3),
  bursts: [{ lowHz: 1500, highHz: 7000, level: 0.3, decayMs: 4 }],
  attackMs: 0.4,
  level: 0.7,
};
const tom = (hz: number): Drum => ({
  body: { hz, level: 1, decayMs: 22_000 / hz, sharp: 0.3 },
  ratios: SKIN,
  bursts: [{ lowHz: 600, highHz: 5000, level: 0.2, decayMs: 10 }],
  attackMs: 1.2,
  level: 1,
});
const cymbal = (hz: number, decayMs: number, level: number): Drum => ({
  body: { hz, level: 0.4, decayMs },
  ratios: METAL,
  bursts: [
    { lowHz: 5000, highHz: 14_000, level: 0.6, decayMs },
    { lowHz: 2000, highHz: 12_000, level: 0.8, decayMs: 8 },
  ],
  attackMs: 0.5,
  level,
});

/** By General MIDI's note numbers. Any other note is a wood block. */
const KIT: [notes: number[], drum: Drum][] = [
  [[35, 36], KICK],
  [[38, 39, 40], SNARE],
  [[42, 44], cymbal(3100, 30, 0.5)],
  [[46], cymbal(3100, 250, 0.55)],
  [[49, 52, 55, 57], cymbal(1300, 600, 0.8)],
  [[51, 53, 59], cymbal(2300, 500, 0.45)],
  ...[41, 43, 45, 47, 48, 50].map((note, index): [number[], Drum] => [[note], tom(80 * 1.17 ** index)]),
];

export const drum: MakeTimbre = (note, force, normal) => {
  const { body, ratios, bursts, attackMs, level } = KIT.find(([notes]) => notes.includes(note))?.[1] ?? BLOCK;
  const hz = body.hz * (1 + 0.005 * normal());
  return {
    modes: ratios.map((ratio, index) => ({
      hz: ratio * hz,
      level: body.level * (0.35 + 0.3 * force) ** index * Math.exp(0.2 * normal()),
      decayMs: body.decayMs / ratio,
      phase: 0.2 * normal(),
      sharp: (body.sharp ?? 0) * force,
    })),
    bursts: bursts.map((burst) => ({ ...burst, level: burst.level * (0.4 + 0.6 * force) * Math.exp(0.15 * normal()) })),
    attackMs,
    level,
    dampedMs: 20,
  };
};
