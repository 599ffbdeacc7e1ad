/** "Carriage Return": twelve bars in A minor for bass, drums and electric piano, written for Tutti. */
import { atOnce } from "../../base/jobs/steps";
import { type MidiMessage, noteOff } from "../../midi/message";
import { dividingIntoParts } from "../../midi/parts/divide";
import type { Song, SongEvent } from "../../midi/song";

const EIGHTH_MS = 60_000 / 100 / 2;
const [KEYS, BASS, DRUMS] = [1, 2, 10];
const [ELECTRIC_PIANO, FINGERED_BASS] = [4, 33];
const REST = 0;

/** A bar in eighth notes. Its drums are a row for each of hi-hat, snare, kick, high tom and floor tom. */
interface Bar {
  bass: number[];
  chord: number[];
  drums: string[];
}

const DRUM_NOTES = [42, 38, 36, 50, 41];
const GROOVE = ["xxxxxxxx", "..x...x.", "x..xx..."];
const FILL = ["xxxx....", "..x.x...", "x..x....", "......x.", ".......x"];
const LAST = ["x.......", "x.......", "x......."];

const A_MINOR = { bass: [33, REST, 45, 40, 33, REST, 43, 45], chord: [60, 64, 69] };
const F_MAJOR = { bass: [41, REST, 48, 45, 41, REST, 36, 41], chord: [60, 65, 69] };
const C_MAJOR = { bass: [36, REST, 48, 43, 36, REST, 40, 43], chord: [60, 64, 67] };
const G_MAJOR = { bass: [31, REST, 43, 38, 31, REST, 47, 38], chord: [59, 62, 67] };
const D_MINOR = { bass: [38, REST, 50, 45, 38, REST, 41, 45], chord: [62, 65, 69] };
const E_MAJOR = { bass: [40, REST, 47, 44, 40, REST, 35, 44], chord: [59, 64, 68] };

const BARS: Bar[] = [
  ...[A_MINOR, F_MAJOR, C_MAJOR, G_MAJOR, A_MINOR, F_MAJOR, D_MINOR, E_MAJOR, F_MAJOR, D_MINOR, E_MAJOR].map(
    (bar, index) => ({ ...bar, drums: index % 4 === 3 || index === 10 ? FILL : GROOVE }),
  ),
  { bass: [33], chord: [57, 60, 64, 69], drums: LAST },
];

export function demoSong(): Song {
  const events: SongEvent[] = [];
  const add = (eighth: number, message: MidiMessage): void => void events.push({ atMs: eighth * EIGHTH_MS, message });
  const play = (channel: number, note: number, eighth: number, eighths: number, velocity: number): void => {
    add(eighth, { type: "noteon", channel, note, velocity });
    add(eighth + eighths, noteOff(channel, note));
  };

  add(0, { type: "programchange", channel: KEYS, program: ELECTRIC_PIANO });
  add(0, { type: "programchange", channel: BASS, program: FINGERED_BASS });
  for (const [index, { bass, chord, drums }] of BARS.entries()) {
    const start = index * 8;
    const isLast = index === BARS.length - 1;
    for (const note of chord) play(KEYS, note, start, isLast ? 6 : 2.5, 72);
    for (const note of isLast ? [] : chord) play(KEYS, note, start + 3, 4, 60);
    for (const [step, note] of bass.entries()) if (note !== REST) play(BASS, note, start + step, isLast ? 6 : 0.6, 100);
    for (const [row, note] of DRUM_NOTES.entries()) {
      for (const { index: step } of (drums[row] ?? "").matchAll(/x/g))
        play(DRUMS, note, start + step, 0.25, step % 2 ? 80 : 104);
    }
  }
  events.sort((a, b) => a.atMs - b.atMs);
  const barMs = 8 * EIGHTH_MS;
  const paces = [{ atMs: 0, bars: 0, barMs, beats: 0, beatMs: 2 * EIGHTH_MS }];
  const source = { track: 1, port: 0, name: "" };
  const sources = events.map(() => source);
  return atOnce(
    dividingIntoParts({ name: "Carriage Return", durationMs: BARS.length * barMs, events, sources, paces }),
  );
}
