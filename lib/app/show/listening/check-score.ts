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
const [SINGLES_MS, HELD_FRETS] = [3600, [2, 2]];
/** Uneven, so that no note fits as well a beat later. As shares of the usual gap. */
const SWING = [0, 0.2, 0.05, 0.3, 0.1, 0, 0.25];

export interface CheckNote {
  note: number;
  atMs: number;
  endMs: number;
}

/** One after another, filling the time between `fromMs` and `toMs`. */
function run(notes: number[], fromMs: number, toMs: number): CheckNote[] {
  const gapMs = (toMs - fromMs) / notes.length;
  return notes.map((note, index) => {
    const atMs = fromMs + gapMs * (index + (SWING[index % SWING.length] ?? 0));
    return { note, atMs, endMs: atMs + 0.6 * gapMs };
  });
}

/**
 * Each string is held while the higher ones are plucked, so that the planner has to use every one. Before that come
 * single notes, which are high and repeat, to be timed well. `openNotes` are in rising order.
 */
function stringScore(openNotes: number[], frets: number): CheckNote[] {
  const [top = 0, second = top] = openNotes.toReversed();
  const singles = [top + Math.min(7, frets), second + Math.min(4, frets), top + Math.min(4, frets)];
  const roundMs = (PLAYING_MS - SINGLES_MS) / HELD_FRETS.length;
  const held = HELD_FRETS.flatMap((fret, round) => {
    const fromMs = SINGLES_MS + (round + 0.15) * roundMs;
    const endMs = SINGLES_MS + (round + 0.9) * roundMs;
    const notes = openNotes.map((open) => open + Math.min(fret, frets));
    return run(notes, fromMs, endMs).map((note) => ({ ...note, endMs }));
  });
  return [
    ...run(
      upTo(4).flatMap(() => singles),
      0,
      SINGLES_MS,
    ),
    ...held,
  ];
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
    return stringScore(
      working.map(({ openNote }) => openNote).sort((a, b) => a - b),
      robot.profile.frets,
    );
  }
  const keys = keysOf(setup);
  // Neighbouring keys ring into each other, so it goes up in fourths.
  const order = upTo(5).flatMap((first) => keys.filter((_, index) => index % 5 === first));
  const rounds = keys.length > 32 ? 1 : clamp(Math.round(WANTED_NOTES / keys.length), 2, 12);
  return run(
    upTo(rounds).flatMap(() => order),
    0,
    PLAYING_MS,
  );
}
