import type { MidiMessage } from "./message";

export interface SongEvent {
  readonly atMs: number;
  readonly message: MidiMessage;
}

export interface Song {
  readonly name: string;
  readonly durationMs: number;
  /** In playing order. A note-on with velocity 0 has become a note-off. */
  readonly events: readonly SongEvent[];
  /** The name of the first named track that plays notes on each channel. */
  readonly trackNames: ReadonlyMap<number, string>;
}
