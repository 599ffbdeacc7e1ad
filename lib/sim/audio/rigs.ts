/** The simulated rigs and their parameters. None of them stands for a particular product. */
import { DEVICE_KINDS } from "../boards/device-settings";
import { choice, field, type Field, number, parse } from "../../base/schema";
import { isRecord } from "../../base/words";

export const LONGEST_SIMULATION_MS = 30 * 60_000;

interface Amount {
  label: string;
  unit: string;
  fallback: number;
  min: number;
  max: number;
  whole?: boolean;
}

interface Choice {
  label: string;
  fallback: string;
  options: readonly string[];
}

export type Parameter = Amount | Choice;

const PROGRAM = { unit: "is the program that is so", min: 0, max: 127, whole: true };

const ms = (label: string, fallback: number, max = 5000): Amount => ({ label, unit: "ms", fallback, min: 0, max });

const decibels = (label: string, unit: string, fallback: number): Amount => ({
  label,
  unit,
  fallback,
  min: -140,
  max: 6,
});

const CARD = {
  noiseDb: { label: "Noise", unit: "dBFS, RMS", fallback: -70, min: -140, max: 0 },
  sampleRate: { label: "Sample rate", unit: "Hz", fallback: 44_100, min: 8000, max: 192_000, whole: true },
  seed: { label: "Seed", unit: "for the random numbers", fallback: 1, min: 0, max: 1e9, whole: true },
} satisfies Record<string, Parameter>;

const PLAYING = {
  intervalMs: { ...ms("Interval", 250, 60_000), min: 120 },
  missPercent: { label: "Misses", unit: "% of responses", fallback: 0, min: 0, max: 100 },
} satisfies Record<string, Parameter>;

export const RIGS = {
  "audio-path": {
    label: "Audio through a computer",
    channels: ["the stimulus", "what comes back"],
    parameters: {
      bufferSamples: {
        label: "Buffer",
        unit: "samples, passed twice",
        fallback: 128,
        min: 0,
        max: 65_536,
        whole: true,
      },
      converterSamples: { label: "Converters", unit: "samples of delay", fallback: 60.25, min: 0, max: 10_000 },
      highPassHz: { label: "DC filter", unit: "Hz; 0 for none", fallback: 10, min: 0, max: 1000 },
      ...CARD,
    },
  },
  pad: {
    label: "A drum pad, tapped",
    channels: ["the force sensor", "the pad's audio", "the read board's trigger"],
    parameters: {
      audioMs: ms("To audio", 6),
      midiMs: ms("To MIDI", 3.5),
      jitterMs: ms("Jitter (SD)", 0.3, 100),
      ...PLAYING,
      ...CARD,
    },
  },
  boards: {
    label: "Two Arduinos, and what is between them",
    channels: ["the send board's trigger", "the read board's trigger"],
    parameters: {
      between: { label: "Between", fallback: "cable", options: DEVICE_KINDS },
      latencyMs: { ...ms("Latency", 1.5, 1000), min: 1, unit: "ms that an interface adds" },
      jitterMs: ms("Jitter (SD)", 0.02, 100),
      pollMs: { ...ms("Polling", 1, 100), min: 0.1, unit: "ms between polls" },
      clockErrorPpm: { label: "Poll clock", unit: "ppm slow", fallback: 2000, min: -50_000, max: 50_000 },
      serviceMs: { ...ms("Congested", 1.25, 100), unit: "ms for each message" },
      queueLimit: {
        label: "Queue",
        unit: "messages, before it loses one",
        fallback: 1000,
        min: 1,
        max: 10_000,
        whole: true,
      },
      lossPercent: { label: "Lossy", unit: "% of messages", fallback: 2, min: 0, max: 100 },
      ...CARD,
    },
  },
  "sound-module": {
    label: "An Arduino and a sound module",
    channels: ["the send board's trigger", "the module's audio"],
    parameters: {
      latencyMs: { ...ms("Latency", 5), min: 1, unit: "ms from the start of a note-on" },
      jitterMs: ms("Jitter (SD)", 0.02, 100),
      attackMs: { ...ms("Attack", 40), unit: "ms for a bowed patch" },
      quietProgram: { ...PROGRAM, label: "Quiet", fallback: 120 },
      ringingProgram: { ...PROGRAM, label: "Ringing", fallback: 14 },
      ...CARD,
    },
  },
  "midi-line": {
    label: "An Arduino's MIDI line",
    channels: ["the send board's pin 14"],
    parameters: { ...CARD, sampleRate: { ...CARD.sampleRate, fallback: 192_000 } },
  },
  keyboard: {
    label: "A key that plays a blip",
    channels: ["a microphone at the key", "the blip"],
    parameters: { latencyMs: ms("Latency", 18), jitterMs: ms("Jitter (SD)", 2.5, 100), ...PLAYING, ...CARD },
  },
  microphones: {
    label: "Microphones at two robots",
    channels: ["the first port's instrument", "the second port's"],
    parameters: {
      cardMs: { ...ms("Card latency", 23, 1000), unit: "ms, which must cancel" },
      clockPpm: { label: "Card clock", unit: "ppm fast", fallback: 80, min: -1000, max: 1000 },
      missPercent: { ...PLAYING.missPercent, unit: "% of notes" },
      doublePercent: { label: "Doubles", unit: "% of notes", fallback: 0, min: 0, max: 100 },
      motorDb: decibels("Motor", "dB against a hard pluck", -24),
      bleedDb: decibels("Bleed", "dB, of the other instrument", -15),
      apartMetres: { label: "Apart", unit: "m further to the other instrument", fallback: 1.5, min: 0, max: 100 },
      reverbDb: decibels("Reverb", "dB against the direct sound", -12),
      reverbMs: { ...ms("Decay", 600, 10_000), unit: "ms for the room to fall by 60 dB" },
      humDb: decibels("Hum", "dB against a hard pluck", -40),
      mainsHz: { label: "Mains", unit: "Hz", fallback: 50, min: 40, max: 70 },
      ...CARD,
    },
  },
} satisfies Record<string, { label: string; channels: string[]; parameters: Record<string, Parameter> }>;

export type RigName = keyof typeof RIGS;
export type ParametersOf<R extends RigName> = {
  [K in keyof (typeof RIGS)[R]["parameters"]]: (typeof RIGS)[R]["parameters"][K] extends Choice ? string : number;
};
export type Rig = { [R in RigName]: { name: R; parameters: ParametersOf<R> } }[RigName];

export const RIG_NAME = choice("The rig", Object.keys(RIGS) as RigName[]);

export const PARAMETERS: Field<Record<string, unknown>> = field("The rig's parameters", "an object", (value) =>
  isRecord(value) ? value : undefined,
);

/** Parameters of other rigs are passed over, and those left out or blank take their defaults. */
export function readRig(name: RigName, given: Record<string, unknown>): Rig {
  const entries = Object.entries<Parameter>(RIGS[name].parameters).map(([key, one]) => {
    const value = given[key] ?? "";
    return [
      key,
      value === ""
        ? one.fallback
        : parse<unknown>("options" in one ? choice(one.label, one.options) : number(one.label, one), value),
    ];
  });
  return { name, parameters: Object.fromEntries(entries) as unknown } as Rig;
}

export function describeRig({ name, parameters }: Rig): string {
  const values = new Map(Object.entries<string | number>(parameters));
  const stated = Object.keys(RIGS[name].parameters).map((key) => `${key} ${values.get(key) ?? ""}`);
  return `the simulated rig "${RIGS[name].label}" (${stated.join(", ")})`;
}
