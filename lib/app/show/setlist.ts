import { choiceOf, findRoles, type PartChoice, roleOf, type Roles } from "../../midi/parts/roles";
import type { PartId, Song } from "../../midi/song";
import { DEMO } from "../../play/player/song-library";
import { type Entry, entryFor, MOST_SONGS, type Saved } from "./saved";
import type { PlayedBy } from "./view";

export const titleOf = (file: string): string =>
  file === DEMO ? "Carriage Return (demo)" : file.replace(/\.\w+$/, "").replaceAll("_", " ");

export function playerOf(
  part: PartId | undefined,
  channel: number | undefined,
  roles: Roles,
  silent: Entry["silent"],
): PlayedBy {
  if (silent.some((one) => one === channel || one === part)) return "nobody";
  const role = roleOf(roles, part, channel);
  return role === "other" ? "synth" : role;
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

  /** Gives out a part, or all of a channel. What a robot had goes to the synth, except that drum kits add up. */
  assign(file: string, song: Pick<Song, "parts">, what: number | PartId, player: PlayedBy): void {
    const entry = this.find(file);
    const partsOf = (choice: number | PartId): Song["parts"] => findRoles(song, choice).bass.parts;
    const [roles, moved] = [findRoles(song, entry.bassChannel, entry.drumChannel), partsOf(what)];
    if (moved.length === 0 && typeof what === "string") throw new Error(`"${titleOf(file)}" has no part "${what}".`);
    const choiceFor = (robot: "bass" | "drums"): PartChoice => {
      const kept = roles[robot].parts.filter((part) => !moved.includes(part));
      const addsUp = robot === "drums" && [...kept, ...moved].every(({ isDrums }) => isDrums);
      const parts = player !== robot ? kept : addsUp ? [...kept, ...moved] : moved;
      const [first, second] = parts;
      if (!first) return player === robot ? what : "none";
      return second ? (parts.map(({ id }) => id).join("+") as PartChoice) : choiceOf(song, first);
    };
    [entry.bassChannel, entry.drumChannel] = [choiceFor("bass"), choiceFor("drums")];
    const silent = new Set(entry.silent.flatMap(partsOf).filter((part) => !moved.includes(part)));
    entry.silent = [...silent, ...(player === "nobody" ? moved : [])].map((part) => choiceOf(song, part));
  }

  find(file: string): Entry {
    const entry = this.entries.find((other) => other.file === file);
    if (!entry) throw new Error(`"${titleOf(file)}" is not in the setlist.`);
    return entry;
  }
}
