/** The sound of the simulated instruments, made in the browser. A real one makes its own. */
import { ref } from "vue";
import type { Card, Cue } from "../../lib/app/show/view";
import { drumFor } from "./kit";

/** A sound whose news came later than this would be heard in the wrong place. */
const STALE_MS = 150;
const SILENT = 0.0001;

interface Voice {
  startS: number;
  /** After the envelope, so that ending a note need not know how far it has decayed. */
  gate: GainNode;
}

/** A tablet's speaker has no low notes, so a string is heard by its overtones. A bar has no damper. */
const TIMBRES = {
  string: { wave: "sawtooth", level: 0.5, ringS: 6, dullsToHz: 450 },
  hammer: { wave: "square", level: 0.1, ringS: 4, dullsToHz: 900 },
  bar: { wave: "sine", level: 0.2, ringS: 1.6, dullsToHz: 6000 },
  synth: { wave: "triangle", level: 0.14, ringS: 6, dullsToHz: 2400 },
} as const;

const hertzOf = (note: number): number => 440 * 2 ** ((note - 69) / 12);

export class Speaker {
  readonly on = ref(false);
  private declined = false;
  private audio: { context: AudioContext; out: AudioNode; noise: AudioBuffer } | undefined;
  private readonly voices = new Map<string, Voice>();

  /** Browsers only make sound after a touch, so the first Play switches it on. */
  offer(): void {
    if (!this.declined) this.switchOn();
  }

  toggle(): void {
    this.declined = this.on.value;
    if (this.on.value) this.switchOff();
    else this.switchOn();
  }

  switchOff(): void {
    void this.audio?.context.close();
    this.audio = undefined;
    this.voices.clear();
    this.on.value = false;
  }

  silence(): void {
    for (const key of this.voices.keys()) this.end(key, 0);
  }

  play(cue: Cue, inMs: number, card: Card): void {
    if (!this.audio) return;
    const atS = this.audio.context.currentTime + Math.max(0, inMs) / 1000;
    const key = `${cue.instrument} ${"string" in cue ? cue.string : "channel" in cue ? `${cue.channel} ${cue.note}` : ""}`;
    const timbre =
      card.kind === "strings" ? "string" : card.kind === "synth" ? "synth" : card.isPulsed ? "bar" : "hammer";
    if (cue.kind === "damp" || cue.kind === "lift") {
      if (timbre !== "bar") this.end(key, atS);
    } else if (card.state !== "simulated" || inMs <= -STALE_MS) return;
    else if (cue.kind === "hit") this.hit(cue.note, atS, cue.velocity / 127);
    else if (timbre === "synth" && "channel" in cue && cue.channel === 10) this.hit(cue.note, atS, cue.velocity / 254);
    else this.hold(key, timbre, atS, cue.note, cue.velocity / 127);
  }

  private switchOn(): void {
    if (!this.audio) {
      const context = new AudioContext({ latencyHint: "interactive" });
      const out = new DynamicsCompressorNode(context);
      out.connect(context.destination);
      const noise = context.createBuffer(1, context.sampleRate, context.sampleRate);
      noise.getChannelData(0).forEach((_, index, samples) => (samples[index] = 2 * Math.random() - 1));
      this.audio = { context, out, noise };
    }
    void this.audio.context.resume();
    this.on.value = true;
  }

  private hold(key: string, timbre: keyof typeof TIMBRES, atS: number, note: number, level: number): void {
    if (!this.audio) return;
    const { context, out } = this.audio;
    this.end(key, atS);
    const { wave, level: loudest, ringS, dullsToHz } = TIMBRES[timbre];
    const tone = new OscillatorNode(context, { type: wave, frequency: hertzOf(note) });
    const filter = new BiquadFilterNode(context, { frequency: Math.max(2400, dullsToHz) });
    filter.frequency.setTargetAtTime(Math.max(dullsToHz, hertzOf(note)), atS, 0.12);
    const gate = new GainNode(context);
    gate.connect(out);
    this.strike(tone, tone.connect(filter), gate, atS, level * loudest, ringS);
    this.voices.set(key, { startS: atS, gate });
  }

  private end(key: string, atS: number): void {
    const voice = this.voices.get(key);
    voice?.gate.gain.setTargetAtTime(0, Math.max(atS, voice.startS + 0.02), 0.02);
    this.voices.delete(key);
  }

  private hit(note: number, atS: number, level: number): void {
    if (!this.audio) return;
    const { context, out, noise } = this.audio;
    const { skinHz, rattleHz, ringS } = drumFor(note);
    if (skinHz) {
      const skin = new OscillatorNode(context, { frequency: skinHz * 2.2 });
      skin.frequency.setTargetAtTime(skinHz, atS, 0.02);
      this.strike(skin, skin, out, atS, level * 0.8, ringS);
    }
    if (rattleHz) {
      const rattle = new AudioBufferSourceNode(context, { buffer: noise });
      const filter = new BiquadFilterNode(context, { type: "highpass", frequency: rattleHz });
      this.strike(rattle, rattle.connect(filter), out, atS, level * 0.35, ringS);
    }
  }

  private strike(
    source: AudioScheduledSourceNode,
    from: AudioNode,
    to: AudioNode,
    atS: number,
    level: number,
    ringS: number,
  ): void {
    const envelope = new GainNode(source.context, { gain: 0 });
    envelope.gain.setValueAtTime(0, atS).linearRampToValueAtTime(level, atS + 0.003);
    envelope.gain.exponentialRampToValueAtTime(SILENT, atS + ringS);
    from.connect(envelope).connect(to);
    source.start(atS);
    source.stop(atS + ringS);
  }
}
