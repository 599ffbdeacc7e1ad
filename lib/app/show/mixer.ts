import { StringPlanner } from "../../play/instruments/string-planner";
import { type MidiMessage, noteOff, silencesChannel } from "../../midi/message";
import { startingAt } from "../../base/time/timing";
import type { ShowOutputs, Route } from "./outputs";
import type { Saved } from "./saved";
import { forEachInstrument, type Instrument, INSTRUMENTS } from "./view";

const LIVE_ROUTES: Record<Instrument, Route> = { bass: "liveBass", drums: "drums", synth: "directSynth" };
const TEST_NOTE_MS = 500;
const [SNARE, MIDDLE_C] = [38, 60];
const NO_MOVES = { pan: { scaleMs: 0, exponent: 1, squareMs: 0 }, corrections: [] };

/** Mutes, trims, and chooses each note's way to its instrument. */
export class Mixer {
  /** The instruments whose ports are down. Planning for a robot that gets nothing would lose track of it. */
  readonly missing = new Set<Instrument>();
  private readonly lastDueMs = forEachInstrument(() => -Infinity);
  /** With no compensation, a note still needs a string. This chooses one as if moves took no time. */
  private naive: StringPlanner | undefined;

  constructor(
    private readonly outputs: ShowOutputs,
    private readonly saved: Pick<Saved, "mix" | "options">,
    /** A note came while its instrument was missing. */
    private readonly lost: (instrument: Instrument) => void,
  ) {}

  /** How long after it is written the last instrument sounds. */
  get lagMs(): number {
    return this.outputs.totalMs();
  }

  /** A message of a song. Real-time path. */
  play(instrument: Instrument, message: MidiMessage, originMs: number): void {
    if (!this.admits(instrument, message)) return;
    if (this.saved.options.compensate) {
      // A trim that is shortened in mid-note must not let the note-off overtake its note-on.
      const due = Math.max(this.lastDueMs[instrument], originMs + this.saved.mix[instrument].trimMs);
      this.lastDueMs[instrument] = due;
      this.outputs.send(instrument, message, { origin: originMs, due, latency: 0 }, "together");
    } else if (instrument === "bass") this.pluckDirectly(message, originMs);
    else this.outputs.send(LIVE_ROUTES[instrument], message, startingAt(originMs), "direct");
  }

  /** A message that waits for no other instrument. */
  playLive(instrument: Instrument, message: MidiMessage, originMs: number): void {
    if (this.admits(instrument, message))
      this.outputs.send(LIVE_ROUTES[instrument], message, startingAt(originMs), "live");
  }

  test(instrument: Instrument, nowMs: number): void {
    const lowest = Math.min(...this.outputs.profile().strings.map(({ openNote }) => openNote));
    const [channel, note] = instrument === "drums" ? [10, SNARE] : [1, instrument === "bass" ? lowest + 17 : MIDDLE_C];
    this.playLive(instrument, { type: "noteon", channel, note, velocity: 100 }, nowMs);
    this.playLive(instrument, noteOff(channel, note), nowMs + TEST_NOTE_MS);
  }

  /** Calls back all that can be called back. */
  cut(instruments: readonly Instrument[] = INSTRUMENTS): void {
    for (const instrument of instruments) {
      this.outputs.cancel(instrument);
      this.lastDueMs[instrument] = -Infinity;
      if (instrument === "bass") this.naive = undefined;
    }
  }

  /** A muted synth still gets its programs and controllers, so that it sounds right when it is let back in. */
  private admits(instrument: Instrument, message: MidiMessage): boolean {
    if (this.saved.mix[instrument].muted && (instrument !== "synth" || message.type === "noteon")) return false;
    if (!this.missing.has(instrument)) return true;
    if (message.type === "noteon") this.lost(instrument);
    return false;
  }

  private pluckDirectly(message: MidiMessage, originMs: number): void {
    const { strings } = this.outputs.robots();
    const planner = (this.naive ??= new StringPlanner(
      { ...strings.profile, ...NO_MOVES },
      { stringsOff: strings.stringsOff },
    ));
    planner.settle(originMs);
    let commands = silencesChannel(message) ? planner.allNotesOff(message.channel, originMs) : [];
    if (message.type === "noteon") commands = planner.noteOn(message, originMs).commands;
    else if (message.type === "noteoff") commands = planner.noteOff(message, originMs);
    for (const command of commands) {
      this.outputs.send("directBass", command.message, { origin: originMs, due: command.sendMs, latency: 0 }, "direct");
    }
  }
}
