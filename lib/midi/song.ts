import type { MidiMessage } from "./message";

/** So many events are a few ms of work. The songs that most people bring have fewer, and so open in one go. */
export const EVENTS_PER_STEP = 2 ** 15;

/** Such as "t3c2", for track 3 on channel 2. A file's parts have the same ids whenever it is read. */
export type PartId = `t${string}`;

/** What one player plays. */
export interface SongPart {
  readonly id: PartId;
  /** Its track's name, or else its program's. */
  readonly name: string;
  readonly trackName: string;
  /** At its first note, counted from 0 as on the wire. */
  readonly program: number;
  /** Its notes name drums, not pitches. */
  readonly isDrums: boolean;
  /** The file's MIDI port, from 0. */
  readonly port: number;
  /** Several if each of its strings has one. */
  readonly channels: readonly number[];
  readonly notes: number;
  /** Notes played with one of General MIDI's bass programs, 33 to 40. */
  readonly bassNotes: number;
  readonly lowestNote: number;
  readonly highestNote: number;
  readonly meanNote: number;
  /** The share of its notes that start while another sounds: 0 for a single line. */
  readonly overlap: number;
  /** From 0 to 1: how nearly it is the lowest line of the whole song. */
  readonly bassLikeness: number;
  /** In a song with no bass, the part whose lowest line this is. */
  readonly splitFrom?: PartId;
}

export interface SongEvent {
  readonly atMs: number;
  /** Events may share one, so it is copied before it is changed or sent on. */
  readonly message: MidiMessage;
  /** A note has one part. A channel's setting may have several or none, and a system message has none. */
  readonly parts?: readonly PartId[];
}

/** From `atMs` on, a bar lasts `barMs` and a quarter note `beatMs`. `bars` and `beats`, with fractions, have gone by. */
export interface Pace {
  readonly atMs: number;
  readonly bars: number;
  readonly barMs: number;
  readonly beats: number;
  readonly beatMs: number;
}

export interface Song {
  readonly name: string;
  readonly durationMs: number;
  /** In playing order. A note-on with velocity 0 has become a note-off. */
  readonly events: readonly SongEvent[];
  /** By port, channel and track. */
  readonly parts: readonly SongPart[];
  /** In playing order, from the start of the song. */
  readonly paces: readonly Pace[];
}
