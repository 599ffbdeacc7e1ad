/** The planner's test set, and a count of unreachable notes that owes nothing to the planner. */
const { readdirSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { readSong } = require("../../dist/lib/midi/file/read");
const { MECHBASS } = require("../../dist/lib/profiles/string-profile");
const { playBass } = require("../../dist/lib/play/rehearsal/bass");
const { AS_WRITTEN } = require("../../dist/lib/play/rehearsal/show-setup");
const { panMs } = require("./midi");

const OPEN_NOTES = [43, 38, 33, 28];
/** One song has only 40 notes on a bass program, and is not part of the set. */
const FEWEST_NOTES = 50;

function folded(note) {
  return note < 28 ? folded(note + 12) : note > 55 ? folded(note - 12) : note;
}

/** Of each song that has one, the busiest channel with a bass program, folded by octaves into notes 28 to 55. */
function bassLines(folder) {
  return readdirSync(folder)
    .filter((name) => name.endsWith(".mid"))
    .flatMap((name) => {
      const song = readSong(name, readFileSync(join(folder, name)));
      const [bass] = song.parts.toSorted((a, b) => b.bassNotes - a.bassNotes);
      if (bass.bassNotes < FEWEST_NOTES) return [];
      const events = song.events
        .filter(({ message }) => bass.channels.includes(message.channel) && /^note/.test(message.type))
        .map(({ atMs, message }) => ({ atMs, message: { ...message, note: folded(message.note) } }));
      return { ...song, events };
    });
}

/** For each line, what MechBass makes of its notes. */
function planAll(lines, options) {
  return lines.map((line) => [...playBass(line, { ...AS_WRITTEN, strings: { profile: MECHBASS, ...options } })]);
}

/** The notes of `{ on, note, channel }` whose string would have to leave within 30 ms of its previous one. */
function unreachable(notes) {
  const last = OPEN_NOTES.map(() => ({ on: -Infinity, fret: 0 }));
  return notes.filter(({ on, note, channel }) => {
    const [previous, fret] = [last[channel - 1], note - OPEN_NOTES[channel - 1]];
    if (fret < 0 || fret > 13) throw new Error(`String ${channel} has no note ${note}.`);
    last[channel - 1] = { on, fret };
    return on - panMs(previous.fret, fret) < previous.on + 30 - 1e-6;
  });
}

module.exports = { bassLines, planAll, unreachable };
