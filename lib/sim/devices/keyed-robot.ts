import { seededNormal } from "../../base/random";
import { decode, normalised } from "../../midi/message";
import type { InstrumentAction } from "../../ports/instrument-action";
import type { KeyedName } from "../../ports/port-spec";
import type { Response, SimulatedDevice } from "./device";

/** How a simulated instrument really behaves. No profile is read for it, and the shipped ones are somewhat wrong. */
interface Mechanism {
  sound: "pluck" | "bar" | "drum";
  has: (note: number) => boolean;
  latencyMs: (velocity: number) => number;
  /** The SD of the keys' own offsets. */
  offsetMs: number;
  /** The velocity under which a key does not sound, and its SD from key to key. */
  threshold: [mean: number, sd: number];
  /** After its note-off, a key takes this long to come back, give or take 5% from key to key. */
  returnMs: number;
  /** With more coils on than this, the supply sags and a further one does not strike. */
  supplies: number;
  damperMs?: number;
}

/** The figures are plausible ones, measured on no instrument. */
const MECHANISMS: Record<KeyedName, Mechanism> = {
  glockenspiel: {
    sound: "bar",
    has: (note) => note >= 79 && note <= 103,
    latencyMs: (velocity) => 4 + 105 / Math.sqrt(velocity),
    offsetMs: 1.5,
    threshold: [20, 3],
    returnMs: 34,
    supplies: 12,
  },
  piano: {
    sound: "pluck",
    has: (note) => note >= 21 && note <= 108,
    latencyMs: (velocity) => 38 + 160 / (1 + (velocity / 55) ** 4),
    offsetMs: 4,
    threshold: [17, 2.5],
    returnMs: 68,
    supplies: 24,
    damperMs: 45,
  },
  "drum-box": {
    sound: "drum",
    has: (note) => [36, 37, 38, 39, 42, 45, 46, 48, 49, 51, 54, 56].includes(note),
    latencyMs: (velocity) => 2 + 110 / Math.sqrt(velocity),
    offsetMs: 2.5,
    threshold: [20, 3],
    returnMs: 22,
    supplies: 4,
  },
};

export interface Wear {
  /** The SD of a key's latency from one strike to the next. */
  scatterMs: number;
  slowerPercent: number;
  deadKeys: readonly number[];
}

const SEED = 1896;
const RETURN_SD = 0.05;

/**
 * One coil for each note, on any channel. A coil is on from its note-on to its note-off. A key is missed if it is struck
 * too softly, while it is down, or before it has come back. The length of a pulse and the pedal change no sound.
 */
export class KeyedRobot implements SimulatedDevice {
  private readonly mechanism: Mechanism;
  private readonly keys;
  private readonly normal = seededNormal(SEED);

  constructor(
    name: KeyedName,
    private readonly wear: Wear,
  ) {
    const { offsetMs, threshold, returnMs } = (this.mechanism = MECHANISMS[name]);
    this.keys = Array.from({ length: 128 }, () => ({
      offsetMs: offsetMs * this.normal(),
      softest: threshold[0] + threshold[1] * this.normal(),
      returnMs: returnMs * (1 + RETURN_SD * this.normal()),
      isOn: false,
      backAtMs: -Infinity,
      soundsAtMs: -Infinity,
    }));
  }

  get coilsOn(): number {
    return this.keys.filter(({ isOn }) => isOn).length;
  }

  receive(bytes: readonly number[], arrivalMs: number): Response {
    const message = normalised(decode(bytes));
    if (message.type !== "noteon" && message.type !== "noteoff") return {};
    const { note, velocity } = message;
    const [key, { sound, has, latencyMs, supplies, damperMs }] = [this.keys[note], this.mechanism];
    if (!key || !has(note) || key.isOn === (message.type === "noteon")) return {};
    key.isOn = !key.isOn;
    if (!key.isOn) {
      key.backAtMs = arrivalMs + key.returnMs;
      if (damperMs === undefined) return {};
      return { action: { kind: "damp", atMs: Math.max(arrivalMs, key.soundsAtMs) + damperMs, string: note } };
    }

    const { scatterMs, slowerPercent, deadKeys } = this.wear;
    if (deadKeys.includes(note) || velocity < key.softest || arrivalMs < key.backAtMs || this.coilsOn > supplies)
      return {};
    const takesMs = (latencyMs(velocity) + key.offsetMs) * (1 + slowerPercent / 100) + scatterMs * this.normal();
    const atMs = (key.soundsAtMs = arrivalMs + Math.max(0, takesMs));
    const action: InstrumentAction =
      sound === "pluck"
        ? { kind: sound, atMs, note, velocity, string: note, moveMs: 0 }
        : { kind: sound, atMs, note, velocity };
    return { soundsAtMs: atMs, action };
  }
}
