/** What one instrument plays in a sound check. */
import { clamp, upTo } from "../../../base/numbers";
import { type MemberSetup, notesOf, playsDrums } from "../../../play/band/member";

/** Each instrument's turn, with the rest after it. */
export const TURN_MS = 7600;
const PLAYING_MS = 6800;
const WANTED_NOTES = 24;
const [SYNTH_NOTES, SYNTH_DRUMS] = [
  [60, 67, 64, 72, 62, 69],
  [36, 38, 42],
];
const FRETS = [0, 2, 1];
/** Uneven, so that no note fits as well a beat later. As shares of the usual gap. */
const SWING = [0, 0.2, 0.05, 0.3, 0.1, 0, 0.25];

export interface CheckNote {
  note: number;
  atMs: number;
  endMs: number;
}

/** Each string is held while the higher ones are plucked, so that the planner has to use every one. */
function arpeggios(openNotes: number[], frets: number): CheckNote[] {
  const roundMs = PLAYING_MS / FRETS.length;
  const gapMs = roundMs / (openNotes.length + 1.5);
  return FRETS.flatMap((fret, round) =>
    openNotes.map((open, index) => ({
      note: open + Math.min(fret, frets),
      atMs: round * roundMs + gapMs * (index + (SWING[(round + index) % SWING.length] ?? 0)),
      endMs: round * roundMs + gapMs * openNotes.length,
    })),
  );
}

function keysOf(setup: MemberSetup): number[] {
  const { robot } = setup;
  if (robot.kind === "synth") return playsDrums(setup) ? SYNTH_DRUMS : SYNTH_NOTES;
  // Several of a song's drums may be one of the robot's, and the first of its notes is the kick under another name.
  if (robot.kind !== "arms") return notesOf(robot);
  const drums = robot.arms.flatMap((arm) => (arm.enabled ? arm.drums : []));
  const own = drums.filter(({ songNote, robotNote }) =>
    drums.every((other) => other.robotNote !== robotNote || songNote === robotNote || other.songNote !== robotNote),
  );
  return [...new Set([36, ...own.map(({ songNote }) => songNote)])];
}

export function checkScore(setup: MemberSetup): CheckNote[] {
  const { robot } = setup;
  if (robot.kind === "strings") {
    const working = robot.profile.strings.filter((_, index) => !robot.stringsOff?.includes(index + 1));
    return arpeggios(
      working.map(({ openNote }) => openNote).sort((a, b) => a - b),
      robot.profile.frets,
    );
  }
  const keys = keysOf(setup);
  // Neighbouring keys ring into each other, so it goes up in fourths.
  const order = upTo(5).flatMap((first) => keys.filter((_, index) => index % 5 === first));
  const rounds = keys.length > 32 ? 1 : clamp(Math.round(WANTED_NOTES / keys.length), 2, 12);
  const gapMs = PLAYING_MS / (rounds * keys.length);
  return upTo(rounds)
    .flatMap(() => order)
    .map((note, index) => {
      const atMs = gapMs * (index + (SWING[index % SWING.length] ?? 0));
      return { note, atMs, endMs: atMs + 0.6 * gapMs };
    });
}
