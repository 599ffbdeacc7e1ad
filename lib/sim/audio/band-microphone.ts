/** One microphone in a room with a whole simulated band, heard as it plays. */
import { isDeepStrictEqual } from "node:util";
import { clamp } from "../../base/numbers";
import { seededNormal } from "../../base/random";
import type { InstrumentAction } from "../../ports/instrument-action";
import type { AnalogueSignal } from "./analogue-signal";
import { gainOf, instrumentSignal, type PlayedNote } from "./instrument-sound";
import { inRoom, type Room } from "./room";

/** A string that nothing damps is damped after this long, and a damper takes this long to take off 1/e. */
const [LONGEST_RING_MS, DAMPED_MS] = [3000, 15];
const [DAMPER_MS, GONE_MS] = [40, 150];
/** The microphone stands back from the band, which also leaves room for all to play at once. */
const LEVEL = 0.5;

export interface SimulatedCard extends Room {
  noiseDb: number;
  /** Its latency, and how fast its clock runs. */
  cardMs: number;
  clockPpm: number;
}

interface Sounding {
  note: PlayedNote & { endMs: number };
  string?: string;
  signal?: AnalogueSignal;
  /** Whether its damper came after its samples were made. */
  isCut?: boolean;
}

export class BandMicrophone {
  private readonly signal: AnalogueSignal;
  private readonly normal: () => number;
  private readonly lastActions = new Map<string, InstrumentAction>();
  private sounding: Sounding[] = [];
  private frames = 0;
  private count = 0;

  /** `startMs` is when its first sample is taken, on the computer's clock. */
  constructor(
    private readonly card: SimulatedCard,
    private readonly startMs: number,
  ) {
    this.signal = inRoom((first, out) => this.play(first, out), card);
    this.normal = seededNormal(card.seed);
  }

  add(port: string, action: InstrumentAction): void {
    // Each node that sends to a port tells of all that its instrument does.
    if (isDeepStrictEqual(action, this.lastActions.get(port))) return;
    this.lastActions.set(port, action);
    const atMs = this.onCard(action.atMs + this.card.cardMs);
    const string = "string" in action ? `${action.string} ${port}` : undefined;
    const ringing = string === undefined ? undefined : this.sounding.findLast((one) => one.string === string);
    if (ringing && atMs < ringing.note.endMs) {
      ringing.note.endMs = Math.max(atMs, ringing.note.atMs + DAMPER_MS);
      ringing.isCut = ringing.signal !== undefined;
    }
    if (action.kind !== "damp")
      this.sounding.push({ note: { ...action, atMs, endMs: atMs + LONGEST_RING_MS }, string });
  }

  /** The samples that the card has delivered by `untilMs`, and had not before. */
  read(untilMs: number): Float32Array {
    const { sampleRate, noiseDb } = this.card;
    const out = new Float32Array(Math.max(0, Math.floor((this.onCard(untilMs) * sampleRate) / 1000) - this.frames));
    this.signal(this.frames, out);
    this.frames += out.length;
    const noise = gainOf(noiseDb);
    for (let i = 0; i < out.length; i++) out[i] = clamp((out[i] ?? 0) + noise * this.normal(), -1, 1);
    return out;
  }

  private onCard(ms: number): number {
    return (ms - this.startMs) * (1 + this.card.clockPpm / 1e6);
  }

  private play(first: number, out: Float32Array): void {
    const perMs = this.card.sampleRate / 1000;
    const one = new Float32Array(out.length);
    this.sounding = this.sounding.filter(({ note }) => (note.endMs + GONE_MS) * perMs > first);
    for (const sound of this.sounding) {
      const { note, isCut } = sound;
      if ((note.atMs - (note.moveMs ?? 0) - DAMPER_MS) * perMs > first + out.length) continue;
      sound.signal ??= instrumentSignal([note], { ...this.card, seed: this.card.seed + this.count++ });
      sound.signal(first, one.fill(0));
      const dampAt = isCut ? note.endMs * perMs - first : Infinity;
      for (let i = 0; i < out.length; i++)
        out[i] =
          (out[i] ?? 0) + LEVEL * (one[i] ?? 0) * (i > dampAt ? Math.exp((dampAt - i) / (DAMPED_MS * perMs)) : 1);
    }
  }
}
