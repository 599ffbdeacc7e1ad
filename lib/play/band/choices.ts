/** What someone has chosen about who plays a song. */
import { findRoles, type PartChoice } from "../../midi/parts/roles";
import type { PartId, Song } from "../../midi/song";
import type { Cast } from "./casting";
import { type MemberSetup, playsDrums } from "./member";

export interface Choices {
  /** For the member whose id is `bass` or `drums`, or else the first that is there for such a part. */
  bassChannel: PartChoice;
  drumChannel: PartChoice;
  /** Channels and parts that nobody plays. */
  silent: readonly (number | PartId)[];
  /** These come before all of the above. */
  parts?: readonly (Cast & { part: PartId })[];
  transpose?: number;
  tempoPercent?: number;
}

export const BY_FIT: Choices = { bassChannel: "auto", drumChannel: "auto", silent: [] };

export interface Chosen {
  parts: Map<PartId, Cast>;
  /** A choice of one channel takes that much of a part that has several. */
  channels: Map<number, string[]>;
  /** The members that get nothing else. */
  closed: Set<string>;
}

/** A choice of a member that has left the band lapses, and holds again if it comes back. */
export function readChoices(song: Pick<Song, "parts">, members: readonly MemberSetup[], choices: Choices): Chosen {
  const chosen: Chosen = { parts: new Map(), channels: new Map(), closed: new Set() };
  const isMember = (id: string): boolean => members.some((member) => member.id === id);
  const give = (choice: PartChoice, players: string[]): void => {
    if (typeof choice === "number") chosen.channels.set(choice, players);
    for (const { id, channels } of findRoles(song, choice).bass.parts)
      if (typeof choice !== "number" || channels.length === 1) chosen.parts.set(id, { players, doublers: [] });
  };
  for (const [role, choice, fallback] of [
    ["drums", choices.drumChannel, members.find(playsDrums)],
    ["bass", choices.bassChannel, members.find(({ plays }) => plays === "bass")],
  ] as const) {
    const id = isMember(role) ? role : fallback?.id;
    if (choice === "auto" || id === undefined) continue;
    chosen.closed.add(id);
    give(choice, [id]);
  }
  for (const choice of choices.silent) give(choice, []);
  for (const { part, players, doublers } of choices.parts ?? []) {
    if (players.length > 0 && !players.some(isMember)) continue;
    chosen.parts.set(part, { players: players.filter(isMember), doublers: doublers.filter(isMember) });
    for (const channel of song.parts.find(({ id }) => id === part)?.channels ?? []) chosen.channels.delete(channel);
  }
  return chosen;
}
