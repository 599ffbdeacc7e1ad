import { ACOUSTIC_KICK, type Arm, KICK, relatedDrums } from "../../profiles/drum-kit";

export interface MapperOptions {
  arms: readonly Arm[];
  /** Whether a drum that no arm has goes to the most similar one that an arm has. */
  related: boolean;
  unmapped: "pass" | "drop";
}

export type Hit =
  /** `folded` means played on a related drum. */
  { outcome: "played" | "folded" | "passed"; note: number } | { outcome: "dropped" };

interface ArmState extends Arm {
  atNote: number | undefined;
  /** The number of its last hit. Counting hits, not time, keeps the order of simultaneous ones. */
  lastHit: number;
}

/** Chooses the arm and the robot's note for each drum of a song (Hayward, section III.D). */
export class DrumMapper {
  private readonly arms: ArmState[];
  private hits = 0;

  constructor(private readonly options: MapperOptions) {
    this.arms = options.arms.map((arm) => ({ ...arm, atNote: undefined, lastHit: 0 }));
  }

  map(note: number): Hit {
    const direct = this.strike(note);
    if (direct !== undefined) return { outcome: "played", note: direct };
    if (note === KICK.songNote || note === ACOUSTIC_KICK) return { outcome: "played", note: KICK.robotNote };
    for (const similar of this.options.related ? relatedDrums(note) : []) {
      const standIn = this.strike(similar);
      if (standIn !== undefined) return { outcome: "folded", note: standIn };
    }
    return this.options.unmapped === "pass" ? this.pass(note) : { outcome: "dropped" };
  }

  /** An arm that is already at the drum strikes it, or else the one that has been idle longest. */
  private strike(songNote: number): number | undefined {
    const able = this.arms
      .filter((arm) => arm.enabled)
      .sort((a, b) => a.lastHit - b.lastHit)
      .flatMap((arm) => arm.drums.filter((drum) => drum.songNote === songNote).map((drum) => ({ arm, drum })));
    const chosen = able.find(({ arm, drum }) => arm.atNote === drum.robotNote) ?? able[0];
    return chosen && this.move(chosen.arm, chosen.drum.robotNote);
  }

  /** A note that passes unchanged still moves the arm that answers to it, which must not be one that is off. */
  private pass(note: number): Hit {
    const answering = this.arms.filter((arm) => arm.drums.some((drum) => drum.robotNote === note));
    if (answering.length === 0) return { outcome: "passed", note };
    const arm = answering.find(({ enabled }) => enabled);
    return arm ? { outcome: "passed", note: this.move(arm, note) } : { outcome: "dropped" };
  }

  private move(arm: ArmState, note: number): number {
    arm.atNote = note;
    arm.lastHit = ++this.hits;
    return note;
  }
}
