import { atOnce } from "../../base/jobs/steps";
import { findRoles } from "../../midi/parts/roles";
import type { PartId, Song } from "../../midi/song";
import { arrangingForBand } from "../../play/band/arrangement";
import type { Cast } from "../../play/band/casting";
import { BY_FIT } from "../../play/band/choices";
import type { MemberSetup } from "../../play/band/member";
import { DEMO } from "../../play/player/song-library";
import { type Entry, entryFor, MOST_SONGS, type Saved } from "./saved";

export const titleOf = (file: string): string =>
  file === DEMO ? "Carriage Return (demo)" : file.replace(/\.\w+$/, "").replaceAll("_", " ");

export const isCastByHand = ({ bassChannel, drumChannel, silent, parts }: Entry): boolean =>
  bassChannel !== "auto" || drumChannel !== "auto" || silent.length > 0 || parts !== undefined;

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

  /**
   * Gives out a part, or all of a channel. The other parts stay where they are, except that a string robot plays one
   * part, so what it had is given out again.
   */
  assign(file: string, song: Song, members: readonly MemberSetup[], what: number | PartId, cast: Cast): void {
    const entry = this.find(file);
    const moved = findRoles(song, what).bass.parts.map(({ id }) => id);
    if (moved.length === 0 && typeof what === "string") throw new Error(`"${titleOf(file)}" has no part "${what}".`);
    const taken = members.filter(
      ({ id, robot }) => robot.kind === "strings" && [...cast.players, ...cast.doublers].includes(id),
    );
    const free = (ids: string[]): string[] => ids.filter((id) => !taken.some((member) => member.id === id));
    const { casting } = atOnce(arrangingForBand(song, members, entry));
    entry.parts = [...casting].flatMap(([part, { players, doublers }]) => {
      if (moved.includes(part)) return { part, ...cast };
      return players.length > 0 && free(players).length === 0
        ? []
        : { part, players: free(players), doublers: free(doublers) };
    });
  }

  /** Gives all the parts out by fit again. */
  recast(file: string): void {
    Object.assign(this.find(file), BY_FIT, { parts: undefined });
  }

  find(file: string): Entry {
    const entry = this.entries.find((other) => other.file === file);
    if (!entry) throw new Error(`"${titleOf(file)}" is not in the setlist.`);
    return entry;
  }
}
