import { holdOf } from "../../midi/holds";
import type { MidiMessage } from "../../midi/message";
import { entryOf } from "../../midi/parts/notes";
import type { SongEvent } from "../../midi/song";
import { Sounding } from "../../midi/sounding";
import { SynthState } from "../../midi/parts/synth-state";

/** Where a song's events go. `To` names an instrument. */
export interface Routing<To> {
  destinationsOf(event: SongEvent): readonly To[];
  /** The synth channels that the song plays on. Anything may have changed them, so they are reset before it starts. */
  resets?: ReadonlyMap<To, readonly number[]>;
}

/** Follows what each instrument has been sent, so that what undoes it goes there too, whichever song comes next. */
export class Destinations<To> {
  routing: Routing<To> = { destinationsOf: () => [] };
  /** The origin of the last message. Nothing may overtake it. */
  latestMs = -Infinity;
  private readonly sounding = new Map<To, Sounding>();
  private states = new Map<To, SynthState>();

  constructor(private readonly output: (message: MidiMessage, originMs: number, to: To) => void) {}

  /** Real-time path. */
  play(event: SongEvent, originMs: number): void {
    for (const to of this.routing.destinationsOf(event)) this.send(event.message, originMs, to);
  }

  /** Ends the notes, lifts the pedals and centres the pitch wheels. */
  release(originMs: number): void {
    for (const [to, sounding] of this.sounding)
      for (const message of sounding.release()) this.emit(message, originMs, to);
  }

  /** Sets every instrument as these events would have left a clean one. */
  chase(events: readonly SongEvent[], originMs: number, isNewStart: boolean): void {
    const targets = this.statesAfter(events);
    const resets = isNewStart ? this.routing.resets : undefined;
    for (const to of new Set([...this.states.keys(), ...targets.keys(), ...(resets?.keys() ?? [])])) {
      const from = this.states.get(to) ?? new SynthState();
      for (const message of from.changesTo(targets.get(to) ?? new SynthState(), resets?.get(to)))
        this.send(message, originMs, to);
    }
    this.states = targets;
  }

  /** Presses the pedals and moves the pitch wheels again, after a pause at the end of these events. */
  resume(events: readonly SongEvent[], originMs: number): void {
    for (const [to, state] of this.statesAfter(events))
      for (const message of new SynthState().changesTo(state))
        if (holdOf(message)?.ending) this.send(message, originMs, to);
  }

  private statesAfter(events: readonly SongEvent[]): Map<To, SynthState> {
    const states = new Map<To, SynthState>();
    for (const event of events) {
      if ("note" in event.message) continue;
      for (const to of this.routing.destinationsOf(event))
        entryOf(states, to, () => new SynthState()).follow(event.message);
    }
    return states;
  }

  private send(message: MidiMessage, originMs: number, to: To): void {
    const sounding = entryOf(this.sounding, to, () => new Sounding());
    // A pause or a seek has already ended this note, or jumped over its start.
    if (sounding.endsNothing(message)) return;
    sounding.follow(message);
    this.emit(message, originMs, to);
  }

  private emit(message: MidiMessage, originMs: number, to: To): void {
    entryOf(this.states, to, () => new SynthState()).follow(message);
    this.latestMs = originMs;
    this.output(message, originMs, to);
  }
}
