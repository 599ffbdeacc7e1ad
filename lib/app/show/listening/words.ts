/** The listening's findings, in words for someone with no training. */
import { drumName, noteName } from "../../../midi/names";
import { type MemberSetup, playsDrums } from "../../../play/band/member";
import type { Fault } from "../view";
import { MOST_CORRECTION_MS } from "../listening-view";
import type { Source } from "./protocol";

const MOST_NAMED = 8;

export const NO_MICROPHONE =
  "With one microphone, Tutti can check the band and keep it in time. Choose one in the editor, in the Show node.";

export const nothingAudible = ({ kind }: Source): string =>
  kind === "live"
    ? "The band has no real instrument for the microphone to hear."
    : "The microphone is simulated, and hears only simulated robots. Choose a live one in the editor, in the Show node.";

export const earlyOrLate = (ms: number): string => `${Math.abs(Math.round(ms))} ms ${ms < 0 ? "early" : "late"}`;

/** Such as "string 2", or "C6, D6 and E6". */
export function voiceNames(setup: MemberSetup, voices: readonly number[]): string {
  const names = voices.slice(0, MOST_NAMED).map((voice) => {
    if (setup.robot.kind === "strings") return `string ${voice + 1}`;
    return (playsDrums(setup) ? drumName(voice)?.toLowerCase() : undefined) ?? noteName(voice);
  });
  if (voices.length > MOST_NAMED) names.push(`${voices.length - MOST_NAMED} more`);
  return names.length > 1 ? `${names.slice(0, -1).join(", ")} and ${names.at(-1) ?? ""}` : names.join("");
}

export const silentFault = ({ id, name }: MemberSetup): Fault => ({
  id: `silent ${id}`,
  what: `${name} has gone silent.`,
  cure: "It is sent notes, but the microphone does not hear them. Check its power, and that nothing is jammed.",
});

export const voicesFault = (setup: MemberSetup, voices: readonly number[], canAvoid: boolean): Fault => ({
  id: `silent ${setup.id}`,
  what: `${setup.name} makes no sound on ${voiceNames(setup, voices)}.`,
  cure: `Tell a technician.${canAvoid ? " Until it is mended, press Play round it, under Listening." : ""}`,
});

export const driftFault = ({ id, name }: MemberSetup, lateMs: number): Fault => ({
  id: `drift ${id}`,
  what: `${name} has drifted too far to be kept in time.`,
  cure: "Run a sound check and set the trims. Tell a technician, as something may be wearing out.",
  detail: `By itself it is ${earlyOrLate(lateMs)}, and Tutti corrects at most ${MOST_CORRECTION_MS} ms.`,
});

export const microphoneFault = (detail: string): Fault => ({
  id: "microphone",
  what: "The microphone does not hear the band.",
  cure: "Check that it is plugged in, and that the robots have power. The show goes on, with its timing as it was.",
  detail,
});
