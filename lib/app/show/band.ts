import { quote } from "../../base/words";
import { type MemberSetup, playsDrums } from "../../play/band/member";
import type { Member, ShowOutputs } from "./outputs";
import type { Mix, Saved } from "./saved";

const UNTOUCHED: Mix = { muted: false, trimMs: 0 };

/** The show's members, with their mutes and trims. Those of a member that has left are kept for its return. */
export class Band {
  constructor(
    private readonly outputs: Pick<ShowOutputs, "members">,
    private readonly saved: Pick<Saved, "mix" | "options">,
  ) {}

  get members(): readonly Member[] {
    return this.outputs.members();
  }

  get setups(): MemberSetup[] {
    return this.members.map((member) => member.setup());
  }

  /** How long after it is written the last instrument sounds. */
  get totalMs(): number {
    return Math.max(0, ...this.members.map((member) => member.totalMs()));
  }

  /** The one that visitors play: as chosen, or else a robot that plays pitches. */
  get forVisitors(): Member | undefined {
    const isPitchedRobot = (setup: MemberSetup): boolean => setup.robot.kind !== "synth" && !playsDrums(setup);
    const chosen = this.member(this.saved.options.visitorInstrument ?? "bass");
    return chosen ?? this.members.find((member) => isPitchedRobot(member.setup())) ?? this.members[0];
  }

  member(id: string): Member | undefined {
    return this.members.find((member) => member.id === id);
  }

  /** By its id or its name, as a command gives it. */
  find(word: string): Member {
    const is = (other: string): boolean => other.toLowerCase() === word.toLowerCase();
    const found = this.members.find(({ id }) => is(id)) ?? this.members.find(({ name }) => is(name));
    if (found) return found;
    if (this.members.length === 0) throw new Error("The band has no instruments. Add one in the editor.");
    throw new Error(
      `The instrument must be one of ${this.members.map(({ id }) => id).join(", ")}, but it is ${quote(word)}.`,
    );
  }

  mixOf(id: string): Mix {
    return (Object.hasOwn(this.saved.mix, id) ? this.saved.mix[id] : undefined) ?? UNTOUCHED;
  }

  setMix(id: string, { muted, trimMs }: Partial<Mix>): void {
    const before = this.mixOf(id);
    const mix = { muted: muted ?? before.muted, trimMs: trimMs ?? before.trimMs };
    if (mix.muted !== before.muted || mix.trimMs !== before.trimMs) this.saved.mix = { ...this.saved.mix, [id]: mix };
  }

  forEach<T>(make: (member: Member) => T): Record<string, T> {
    return Object.fromEntries(this.members.map((member) => [member.id, make(member)]));
  }
}
