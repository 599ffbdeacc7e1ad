/** Gives a song's parts to a band's members: as someone has chosen, and the rest by fit. */
import { sum } from "../../base/numbers";
import { entryOf } from "../../midi/parts/notes";
import { findRoles } from "../../midi/parts/roles";
import type { PartId } from "../../midi/song";
import { fitOf, type SampledPart, sharesOf, shiftFor } from "./fit";
import { type MemberSetup, notesOf, playsDrums, voicesOf } from "./member";

/** Who plays a part, by their ids. Each note goes to one of the `players`, and to all of the `doublers`. */
export interface Cast {
  players: string[];
  doublers: string[];
}

export type Casting = Map<PartId, Cast>;

/** A member whose lowest note is above this A cannot stand for a bass. */
const HIGHEST_BASS_START = 48;
/** Below this, a robot is better left quiet. */
const LEAST_FIT = 0.4;
/** Sharing must save this share of a part's notes, and leave the first player at least as many. */
const WORTH_SHARING = 0.08;
/** Voices that a robot should have for each of its parts. */
const VOICES_PER_PART = 3;

function bestOf<T>(items: readonly T[], score: (item: T) => number): T | undefined {
  return items.map((item) => ({ item, score: score(item) })).sort((a, b) => b.score - a.score)[0]?.item;
}

class Caster {
  readonly casting: Casting = new Map();
  private readonly robots: MemberSetup[];
  private readonly bass: SampledPart | undefined;
  private readonly fits = new Map<string, number>();

  constructor(
    private readonly parts: readonly SampledPart[],
    private readonly members: readonly MemberSetup[],
    private readonly chosen: ReadonlyMap<PartId, Cast>,
    /** The members that get only what was chosen for them. */
    closed: ReadonlySet<string>,
  ) {
    for (const { part } of parts) {
      const cast = chosen.get(part.id);
      if (cast) this.casting.set(part.id, structuredClone(cast));
    }
    this.robots = members.filter(
      ({ id, robot, plays }) => (robot.kind !== "synth" || plays !== "any") && !closed.has(id),
    );
    const [bass] = findRoles({ parts: parts.map(({ part }) => part) }).bass.parts;
    this.bass = parts.find(({ part }) => part === bass);
  }

  castAll(): Casting {
    this.castBass();
    this.castOneEach();
    for (const part of this.open.toSorted((a, b) => b.part.notes - a.part.notes)) this.castLeftOver(part);
    for (const part of this.parts) if (!this.chosen.has(part.part.id)) this.share(part);
    for (const member of this.robots) if (this.partsOf(member) === 0) this.double(member);
    return this.casting;
  }

  private get open(): SampledPart[] {
    return this.parts.filter(({ part }) => !this.casting.has(part.id));
  }

  private partsOf({ id }: MemberSetup): number {
    return [...this.casting.values()].filter((cast) => [...cast.players, ...cast.doublers].includes(id)).length;
  }

  private fit(part: SampledPart, member: MemberSetup): number {
    if (member.plays === "bass" && part !== this.bass) return 0;
    return entryOf(this.fits, `${part.part.id} ${member.id}`, () => fitOf(part, member));
  }

  /** A string robot's carriages can follow only one part. */
  private hasRoom(member: MemberSetup): boolean {
    const most =
      member.robot.kind === "strings" ? 1 : playsDrums(member) ? Infinity : voicesOf(member.robot) / VOICES_PER_PART;
    return this.partsOf(member) < Math.max(1, Math.floor(most));
  }

  private give({ part }: SampledPart, member: MemberSetup | undefined): void {
    this.casting.set(part.id, { players: member ? [member.id] : [], doublers: [] });
  }

  private castBass(): void {
    const { bass } = this;
    if (!bass || this.casting.has(bass.part.id)) return;
    const isLow = (member: MemberSetup): boolean =>
      member.plays === "bass" || (notesOf(member.robot)[0] ?? 128) <= HIGHEST_BASS_START;
    const able = this.robots.filter((member) => isLow(member) && this.hasRoom(member) && this.fit(bass, member) > 0);
    const player = bestOf(able, (member) => this.fit(bass, member) + Number(member.plays === "bass"));
    if (player) this.give(bass, player);
  }

  /** The best pair first, so that no robot is idle while another has two parts. A part of a few notes counts for little. */
  private castOneEach(): void {
    const most = Math.max(1, ...this.parts.map(({ part }) => (part.isDrums ? 0 : part.notes)));
    for (;;) {
      const idle = this.robots.filter((member) => this.partsOf(member) === 0);
      const pairs = this.open.flatMap((part) => idle.map((member) => ({ part, member, fit: this.fit(part, member) })));
      const fair = pairs.filter(({ part, fit }) =>
        part.part.isDrums ? fit > 0 : fit >= LEAST_FIT && part !== this.bass,
      );
      const best = bestOf(fair, ({ part, fit }) => fit * Math.min(1, part.part.notes / most) ** 0.3);
      if (!best) return;
      this.give(best.part, best.member);
    }
  }

  private castLeftOver(part: SampledPart): void {
    const able = this.robots.filter((member) => this.hasRoom(member) && this.fit(part, member) > 0);
    const robot = bestOf(able, (member) => this.fit(part, member) - 0.05 * this.partsOf(member));
    const synths = this.members.filter(({ robot: { kind }, plays }) => kind === "synth" && plays === "any");
    const synth = bestOf(synths, (member) => -this.partsOf(member));
    this.give(part, part.part.isDrums ? (robot ?? synth) : (synth ?? robot));
  }

  private share(part: SampledPart): void {
    const cast = this.casting.get(part.part.id);
    const first = this.robots.find(({ id }) => id === cast?.players[0]);
    if (!cast || !first) return;
    let [sharers, played] = [[first], sum(sharesOf(part, [first], shiftFor(part, first)))];
    while (played < 1 - WORTH_SHARING) {
      const trials = this.robots
        .filter((member) => !sharers.includes(member) && this.hasRoom(member) && this.fit(part, member) > 0)
        .map((member) => ({ member, shares: sharesOf(part, [...sharers, member]) }))
        .filter(({ shares }) => (shares[0] ?? 0) >= WORTH_SHARING && sum(shares) >= played + WORTH_SHARING);
      const best = bestOf(trials, ({ shares }) => sum(shares));
      if (!best) return;
      [sharers, played] = [[...sharers, best.member], sum(best.shares)];
      cast.players.push(best.member.id);
    }
  }

  /** With more robots than parts, the spare ones play along. */
  private double(member: MemberSetup): void {
    const castOf = ({ part }: SampledPart): Cast | undefined => this.casting.get(part.id);
    const fair = this.parts.filter((part) => !this.chosen.has(part.part.id) && this.fit(part, member) >= LEAST_FIT);
    const best = bestOf(fair, (part) => this.fit(part, member) - 0.1 * (castOf(part)?.doublers.length ?? 0));
    if (best) castOf(best)?.doublers.push(member.id);
  }
}

export function castParts(
  parts: readonly SampledPart[],
  members: readonly MemberSetup[],
  chosen: ReadonlyMap<PartId, Cast> = new Map(),
  closed: ReadonlySet<string> = new Set(),
): Casting {
  return new Caster(parts, members, chosen, closed).castAll();
}
