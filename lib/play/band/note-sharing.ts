/** Divides one part's notes among the members that share it. */
import type { Note } from "../../midi/parts/notes";
import { type MemberSetup, notesOf, voicesOf } from "./member";

/** A drum's note has no length that matters, and takes about this long of its arm or coil. */
const HIT_MS = 30;

interface Sharer {
  id: string;
  notes: Set<number>;
  voices: number;
  longestMs: number;
  /** When its sounding notes end. */
  endsMs: number[];
}

export class NoteSharing {
  private readonly sharers: Sharer[];

  /** A note goes to the first of them that has it and has a voice free. */
  constructor(members: readonly MemberSetup[]) {
    this.sharers = members.map(({ id, robot }) => ({
      id,
      notes: new Set(notesOf(robot)),
      voices: voicesOf(robot),
      longestMs: robot.kind === "keys" ? robot.profile.longestMs : robot.kind === "arms" ? HIT_MS : Infinity,
      endsMs: [],
    }));
  }

  /** Notes must come in playing order. One that `fits` nobody goes to whoever comes nearest. */
  place({ pitch, atMs, endMs }: Pick<Note, "pitch" | "atMs" | "endMs">): { id: string; fits: boolean } {
    for (const sharer of this.sharers) sharer.endsMs = sharer.endsMs.filter((ms) => ms > atMs + 1);
    const able = this.sharers.filter(({ notes }) => notes.has(pitch));
    const free = able.find(({ endsMs, voices }) => endsMs.length < voices);
    const chosen = free ?? able[0] ?? this.nearest(pitch);
    if (free && free.voices < Infinity) free.endsMs.push(Math.min(endMs, atMs + free.longestMs));
    return { id: chosen?.id ?? "", fits: free !== undefined };
  }

  private nearest(pitch: number): Sharer | undefined {
    const distance = ({ notes }: Sharer): number => Math.min(128, ...[...notes].map((note) => Math.abs(note - pitch)));
    return this.sharers.length > 1 ? this.sharers.toSorted((a, b) => distance(a) - distance(b))[0] : this.sharers[0];
  }
}
