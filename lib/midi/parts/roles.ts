/** Chooses a song's bass and drums, and says whose each event is. */
import type { PartId, Song, SongEvent, SongPart } from "../song";
import { HIGHEST_BASS_MEAN, isBassName } from "./bass-line";

export type Role = "bass" | "drums" | "other";
/** All that is on a channel, or parts by their ids, joined by "+". */
export type PartChoice = number | "auto" | "none" | PartId;

export const isPartId = (value: unknown): value is PartId =>
  typeof value === "string" && /^t\d{1,5}(p\d{1,3})?c\d{1,2}[bd]?$/.test(value);

/** What a robot is given. */
export interface Share {
  parts: SongPart[];
  /** If a channel was chosen, the robot gets all of it, and nothing of its parts' other channels. */
  channel?: number;
}

export interface Roles {
  bass: Share;
  drums: Share;
  /** Whether only the notes themselves pointed to the bass. */
  bassGuessed: boolean;
}

/** The first channel of each robot's share. */
export interface RoleChannels {
  bassChannel: number | null;
  drumChannel: number | null;
}

const most = (parts: readonly SongPart[], amount: (part: SongPart) => number): SongPart | undefined =>
  parts.filter((part) => amount(part) > 0).sort((a, b) => amount(b) - amount(a) || a.meanNote - b.meanNote)[0];

function markedBass(parts: readonly SongPart[]): SongPart | undefined {
  const named = parts.filter(({ trackName }) => isBassName(trackName));
  return most(parts, ({ bassNotes }) => bassNotes) ?? most(named, ({ bassLikeness }) => 1 + bassLikeness);
}

function guessedBass(parts: readonly SongPart[]): SongPart | undefined {
  const low = parts.filter(({ meanNote, splitFrom }) => meanNote < HIGHEST_BASS_MEAN || splitFrom);
  return most(low, ({ bassLikeness }) => 1 + bassLikeness);
}

function chosen({ parts }: Pick<Song, "parts">, choice: PartChoice): Share | undefined {
  if (choice === "auto") return undefined;
  if (typeof choice === "number")
    return { parts: parts.filter(({ channels }) => channels.includes(choice)), channel: choice };
  const ids = choice.split("+");
  return { parts: parts.filter(({ id }) => ids.includes(id)) };
}

export function findRoles(song: Pick<Song, "parts">, bass: PartChoice = "auto", drums: PartChoice = "auto"): Roles {
  const [bassShare, drumShare] = [chosen(song, bass), chosen(song, drums)];
  const free = song.parts.filter((part) => !bassShare?.parts.includes(part) && !drumShare?.parts.includes(part));
  const pitched = bassShare ? [] : free.filter(({ isDrums }) => !isDrums);
  const marked = markedBass(pitched);
  const found = marked ?? guessedBass(pitched);
  return {
    bass: bassShare ?? { parts: found ? [found] : [] },
    drums: drumShare ?? { parts: free.filter(({ isDrums }) => isDrums) },
    bassGuessed: found !== marked,
  };
}

export function channelsOf({ bass, drums }: Roles): RoleChannels {
  const first = ({ channel, parts }: Share): number | null => channel ?? parts[0]?.channels[0] ?? null;
  return { bassChannel: first(bass), drumChannel: first(drums) };
}

export function roleOf({ bass, drums }: Roles, part: PartId | undefined, channel: number | undefined): Role {
  const has = (share: Share): boolean =>
    share.channel === undefined ? share.parts.some(({ id }) => id === part) : share.channel === channel;
  return has(bass) ? "bass" : has(drums) ? "drums" : "other";
}

/** A note has one role. A setting for a channel that several parts share has each of theirs. */
export function rolesOf(roles: Roles, { message, parts = [] }: SongEvent): Role[] {
  const channel = "channel" in message ? message.channel : undefined;
  if (parts.length < 2) return [roleOf(roles, parts[0], channel)];
  return [...new Set(parts.map((part) => roleOf(roles, part, channel)))];
}

export const roleOfPart = ({ bass, drums }: Roles, part: SongPart): Role =>
  bass.parts.includes(part) ? "bass" : drums.parts.includes(part) ? "drums" : "other";

/** Such as "channel 2", "channels 1, 2, 3" or "channel 2 of port 1". */
export function placeOf({ channels, port }: Pick<SongPart, "channels" | "port">): string {
  return `${channels.length > 1 ? "channels" : "channel"} ${channels.join(", ")}${port > 0 ? ` of port ${port}` : ""}`;
}

/** Its channel if that says the same, or else its id. */
export function choiceOf({ parts }: Pick<Song, "parts">, part: SongPart): number | PartId {
  const [channel = 0, another] = part.channels;
  return another || parts.some((other) => other !== part && other.channels.includes(channel)) ? part.id : channel;
}
