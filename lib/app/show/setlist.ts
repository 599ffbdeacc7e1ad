import type { Parts } from "../../midi/parts";
import { DEMO } from "../../play/player/song-library";
import { type Entry, entryFor, MOST_SONGS, type Saved } from "./saved";
import type { PlayedBy } from "./view";

export const titleOf = (file: string): string =>
  file === DEMO ? "Carriage Return (demo)" : file.replace(/\.\w+$/, "").replaceAll("_", " ");

export function playerOf(channel: number, { bassChannel, drumChannel }: Parts, silent: readonly number[]): PlayedBy {
  if (silent.includes(channel)) return "nobody";
  return channel === bassChannel ? "bass" : channel === drumChannel ? "drums" : "synth";
}

/** The songs in their order, and which is the current one. A song is in it at most once. */
export class Setlist {
  constructor(private readonly saved: Pick<Saved, "songs" | "current">) {}

  get entries(): readonly Entry[] {
    return this.saved.songs;
  }

  get current(): Entry | undefined {
    return this.entries.find(({ file }) => file === this.saved.current) ?? this.entries[0];
  }

  has(file: string): boolean {
    return this.entries.some((entry) => entry.file === file);
  }

  choose(file: string): void {
    this.saved.current = this.find(file).file;
  }

  /** Moves on, and says whether that went round to the first song. */
  advance(): boolean {
    const following = this.entries[this.entries.findIndex((entry) => entry === this.current) + 1];
    this.saved.current = (following ?? this.entries[0])?.file ?? null;
    return !following;
  }

  checkRoom(): void {
    if (this.entries.length >= MOST_SONGS) throw new Error(`The setlist is full at ${MOST_SONGS} songs. Remove one.`);
  }

  add(file: string): void {
    if (this.has(file)) throw new Error(`"${titleOf(file)}" is already in the setlist.`);
    this.checkRoom();
    this.saved.songs.push(entryFor(file));
  }

  remove(file: string): void {
    const entry = this.find(file);
    if (entry === this.current) this.advance();
    this.saved.songs = this.entries.filter((other) => other !== entry);
    this.saved.current = this.current?.file ?? null;
  }

  move(file: string, place: number): void {
    const entry = this.find(file);
    this.saved.current = this.current?.file ?? null;
    this.saved.songs = this.entries.filter((other) => other !== entry).toSpliced(place, 0, entry);
  }

  /** A robot plays one part, so the part that it had goes to the synth. `found` is what "auto" stands for. */
  assign(file: string, found: Parts, channel: number, player: PlayedBy): void {
    const entry = this.find(file);
    const channelOf = (robot: PlayedBy, had: number | null): number | "none" =>
      player === robot ? channel : had === null || had === channel ? "none" : had;
    entry.bassChannel = channelOf("bass", found.bassChannel);
    entry.drumChannel = channelOf("drums", found.drumChannel);
    entry.silent = [...entry.silent.filter((other) => other !== channel), ...(player === "nobody" ? [channel] : [])];
  }

  find(file: string): Entry {
    const entry = this.entries.find((other) => other.file === file);
    if (!entry) throw new Error(`"${titleOf(file)}" is not in the setlist.`);
    return entry;
  }
}
