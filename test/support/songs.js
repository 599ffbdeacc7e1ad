/** Writes small songs as MIDI files, with a tick to the millisecond. */
const { readSong } = require("../../dist/lib/midi/file/read");
const { midiFile } = require("./midi");

const quantity = (ticks) => (ticks < 128 ? [ticks] : [0x80 | (ticks >> 7), ticks & 127]);

/** Rows are `[ms, ...bytes]`. */
const track = (...rows) =>
  rows
    .toSorted((a, b) => a[0] - b[0])
    .flatMap(([ms, ...bytes], at, all) => [...quantity(ms - (all[at - 1]?.[0] ?? 0)), ...bytes]);

/** One note, or a chord, or with null a rest, every `everyMs`. */
const line = (channel, notes, { everyMs = 500, lastsMs = 400, fromMs = 0 } = {}) =>
  notes.flatMap((chord, at) =>
    [chord ?? []].flat().flatMap((note) => [
      [fromMs + at * everyMs, 0x8f + channel, note, 100],
      [fromMs + at * everyMs + lastsMs, 0x7f + channel, note, 0],
    ]),
  );

const songFile = (...tracks) => midiFile(tracks.map((rows) => track(...rows)));

module.exports = {
  line,
  songFile,
  songOf: (...tracks) => readSong("test.mid", songFile(...tracks)),
  named: (name) => [0, 0xff, 3, Buffer.byteLength(name), ...Buffer.from(name)],
  port: (number) => [0, 0xff, 0x21, 1, number],
  program: (channel, number, ms = 0) => [ms, 0xbf + channel, number],
  cc: (channel, controller, value, ms = 0) => [ms, 0xaf + channel, controller, value],
  sysex: (...data) => [0, 0xf0, data.length + 1, ...data, 0xf7],
};
