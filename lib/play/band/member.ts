/** An instrument of a band, as its chain of nodes describes it. It is plain data, so that it can be sent to a thread. */
import { ACOUSTIC_KICK, KICK } from "../../profiles/drum-kit";
import { upTo } from "../../base/numbers";
import type { MapperOptions } from "../instruments/drum-mapper";
import type { KeyedSetup } from "../keys/key-planner";
import type { StringRobotSetup } from "../rehearsal/show-setup";

export const MOST_MEMBERS = 16;
/** What a member is given unless someone chooses otherwise: whatever fits it, or only the bass, or only drums. */
export const PLAYS = ["any", "bass", "drums"] as const;

/** By its dispatcher. A synth is a chain with none. */
export type Robot =
  | ({ kind: "strings" } & StringRobotSetup)
  | ({ kind: "arms"; armTravelMs?: number } & MapperOptions)
  | ({ kind: "keys" } & KeyedSetup)
  | { kind: "synth" };

export interface MemberSetup {
  /** The same after a deploy or a restart. */
  id: string;
  name: string;
  plays: (typeof PLAYS)[number];
  robot: Robot;
}

const rising = (notes: number[]): number[] => [...new Set(notes)].sort((a, b) => a - b);

const workingStrings = ({ profile, stringsOff = [] }: StringRobotSetup): StringRobotSetup["profile"]["strings"] =>
  profile.strings.filter((_, index) => !stringsOff.includes(index + 1));

export function playsDrums({ robot, plays }: MemberSetup): boolean {
  return robot.kind === "keys"
    ? robot.profile.drums
    : robot.kind === "synth"
      ? plays === "drums"
      : robot.kind === "arms";
}

/** The pitches, or the General MIDI drums, that it plays as they are written. In rising order. */
export function notesOf(robot: Robot): number[] {
  switch (robot.kind) {
    case "strings":
      return rising(
        workingStrings(robot).flatMap(({ openNote }) => upTo(robot.profile.frets + 1).map((fret) => openNote + fret)),
      );
    case "arms": {
      const drums = robot.arms.flatMap((arm) => (arm.enabled ? arm.drums : []));
      return rising([KICK.songNote, ACOUSTIC_KICK, ...drums.map(({ songNote }) => songNote)]);
    }
    case "keys":
      return robot.profile.keys
        .filter(({ dead, note }) => !dead && !robot.deadKeys?.includes(note))
        .map(({ note }) => note);
    case "synth":
      return upTo(128);
  }
}

/** How many notes it can sound at once. */
export function voicesOf(robot: Robot): number {
  if (robot.kind === "strings") return workingStrings(robot).length;
  if (robot.kind === "keys") return Math.min(robot.profile.mostAtOnce, robot.profile.keys.length);
  return robot.kind === "arms" ? robot.arms.filter(({ enabled }) => enabled).length + 1 : Infinity;
}
