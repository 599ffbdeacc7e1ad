import { fretFor, panMs } from "../../profiles/string-profile";
import type { Trace } from "../../ports/io/protocol";
import { decode, type NoteMessage, normalised } from "../../midi/message";
import type { PlayMode, ShowOutputs } from "./outputs";
import type { Saved } from "./saved";
import {
  CHART_SPAN_MS,
  type Cue,
  forEachInstrument,
  type Instrument,
  type NoteCounts,
  type Point,
  TOLERANCE_MS,
} from "./view";

const MOST_POINTS = 1500;

/** Turns what really left the ports into cues for the stage, points for the chart, and counts. */
export class Monitor {
  private own = forEachInstrument(() => ({ played: 0, late: 0, stolen: 0, dropped: 0 }));
  private readonly strings = new Map<number, { fret: number; pluckMs: number }>();
  private history: Point[] = [];
  private fresh: { cues: Cue[]; points: Point[] } = { cues: [], points: [] };

  constructor(
    private readonly outputs: ShowOutputs,
    private readonly saved: Pick<Saved, "mix">,
  ) {}

  get counts(): Record<Instrument, NoteCounts> {
    return forEachInstrument((instrument) => {
      const [own, { stolen, dropped }] = [this.own[instrument], this.outputs.tally(instrument)];
      // A node that is redeployed counts from nothing.
      return { ...own, stolen: Math.max(0, own.stolen + stolen), dropped: Math.max(0, own.dropped + dropped) };
    });
  }

  get frets(): number[] {
    return this.outputs.profile().strings.map((_, string) => this.strings.get(string)?.fret ?? 0);
  }

  get chart(): Point[] {
    return [...this.history];
  }

  /** What has happened since it was last asked. */
  take(): { cues: Cue[]; points: Point[] } {
    const { fresh } = this;
    this.fresh = { cues: [], points: [] };
    return fresh;
  }

  follow(instrument: Instrument, trace: Trace): void {
    const message = normalised(decode(trace.bytes));
    if (message.type !== "noteon" && message.type !== "noteoff") return;
    const soundsMs = this.cueNote(instrument, message, trace);
    if (soundsMs === undefined || message.type === "noteoff") return;
    const playMode = trace.trace as PlayMode;
    const meantMs = trace.originMs + (playMode === "direct" ? 0 : (trace.latencyMs ?? 0));
    const trimMs = playMode === "together" ? this.saved.mix[instrument].trimMs : 0;
    this.own[instrument].played++;
    if (soundsMs - meantMs - trimMs > TOLERANCE_MS) this.own[instrument].late++;
    this.plot(
      trace.soundsAtMs === undefined
        ? { instrument, evidence: "send times", atMs: soundsMs, errorMs: trace.sentMs - trace.dueMs }
        : { instrument, evidence: "simulated strikes", atMs: soundsMs, errorMs: soundsMs - meantMs },
    );
  }

  plot(point: Point): void {
    this.fresh.points.push(point);
    this.history.push(point);
    const stale = this.history.findIndex(({ atMs }) => atMs > point.atMs - CHART_SPAN_MS);
    this.history.splice(0, Math.max(stale, this.history.length - MOST_POINTS));
  }

  lose(instrument: Instrument): void {
    this.own[instrument].dropped++;
  }

  /** Counts from nothing again. The nodes' own counts go on, so what they have now is taken off. */
  restart(): void {
    this.own = forEachInstrument((instrument) => {
      const { stolen, dropped } = this.outputs.tally(instrument);
      return { played: 0, late: 0, stolen: -stolen, dropped: -dropped };
    });
  }

  /** Gives when the note sounds. A real instrument does not say, so for one this is what its profile predicts. */
  private cueNote(instrument: Instrument, message: NoteMessage, trace: Trace): number | undefined {
    if (instrument === "bass") return this.cueBass(message, trace);
    const { type, channel, note, velocity } = message;
    const atMs = trace.soundsAtMs ?? trace.sentMs + this.outputs.latencyMs(instrument);
    const { cues } = this.fresh;
    if (instrument === "synth")
      cues.push({ kind: type === "noteon" ? "press" : "lift", atMs, channel, note, velocity });
    else if (type === "noteon") cues.push({ kind: "hit", atMs, note, velocity });
    return atMs;
  }

  private cueBass({ type, channel, note, velocity }: NoteMessage, trace: Trace): number | undefined {
    const profile = this.outputs.profile();
    const string = profile.strings.findIndex((spec) => spec.channel === channel);
    const spec = profile.strings[string];
    const fret = spec && fretFor(profile, spec, note);
    if (fret === undefined) return undefined;
    const before = this.strings.get(string) ?? { fret: 0, pluckMs: -Infinity };
    const leftMs = Math.max(trace.sentMs, before.pluckMs);
    if (type === "noteoff") {
      this.fresh.cues.push({ kind: "damp", atMs: leftMs, string });
      return leftMs;
    }
    const atMs = trace.soundsAtMs ?? leftMs + panMs(profile, before.fret, fret);
    this.strings.set(string, { fret, pluckMs: atMs });
    if (trace.trace === "direct") this.outputs.moved(channel, fret);
    this.fresh.cues.push({ kind: "pluck", atMs, leftMs, string, fret, note, velocity });
    return atMs;
  }
}
