/** What a planner can leave out. */
import { type MemberSetup, notesOf } from "../../../play/band/member";

/** Whether its planner can leave these out and still have something to play. Strings count from 0. */
export function canPlayRound({ robot }: MemberSetup, voices: readonly number[]): boolean {
  if (voices.length === 0) return false;
  if (robot.kind === "keys") return notesOf(robot).some((note) => !voices.includes(note));
  if (robot.kind !== "strings") return false;
  const { profile, stringsOff = [] } = robot;
  return (
    voices.every((voice) => voice < profile.strings.length) &&
    profile.strings.some((_, index) => !voices.includes(index) && !stringsOff.includes(index + 1))
  );
}

/** As its dispatcher counts them. */
export const asDispatched = ({ robot }: MemberSetup, voices: readonly number[]): number[] =>
  voices.map((voice) => (robot.kind === "strings" ? voice + 1 : voice));
