/** A song as its file has it, before it is divided into parts. */
import type { MidiMessage } from "../message";
import type { PartId, Song } from "../song";
import type { Note } from "./notes";

/** A track, for as long as it plays on one MIDI port. */
export interface Source {
  /** From 1. */
  readonly track: number;
  readonly port: number;
  readonly name: string;
}

/** An event whose parts are still to be filled in. */
export interface WrittenEvent {
  readonly atMs: number;
  readonly message: MidiMessage;
  parts?: readonly PartId[];
}

export interface WrittenSong extends Omit<Song, "parts" | "events"> {
  readonly events: readonly WrittenEvent[];
  /** One for each event. */
  readonly sources: readonly Source[];
}

/** The pitched notes, or the drum notes, that one track plays on one channel. */
export interface Voice {
  readonly source: Source;
  readonly channel: number;
  readonly isDrums: boolean;
  readonly program: number;
  bassNotes: number;
  notes: Note<WrittenEvent>[];
  /** The events other than notes that its track has on its channel are for these. */
  parts: PartId[];
}
