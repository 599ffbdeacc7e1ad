const assert = require("node:assert/strict");
const { readdirSync } = require("node:fs");
const { join } = require("node:path");
const { SongLibrary } = require("../../../../dist/lib/play/player/song-library");
const { songFile } = require("../../../support/midi");
const { scratchFolder } = require("../../../support/scratch");

describe("the song library", () => {
  const song = (ms) => songFile([[ms, 0x90, 60, 1]]);

  it("keeps songs inside its folder, and never over another", () => {
    const data = scratchFolder();
    const book = new SongLibrary(join(data, "songs"));
    assert.deepEqual(book.list(), []);
    const added = [
      ["../tune.mid", 1],
      ["C:\\x\\tune.mid", 2],
      ["tune.mid", 1],
      ["..", 3],
      ["a?.js", 3],
    ];
    assert.deepEqual(
      added.map(([name, ms]) => book.add(name, song(ms))),
      ["tune.mid", "tune (2).mid", "tune.mid", "song.mid", "a_.js.mid"],
    );
    assert.deepEqual(readdirSync(data), ["songs"]);
    assert.equal(book.open("tune (2).mid").durationMs, 2);
  });

  it("keeps nothing that it cannot play", () => {
    const book = new SongLibrary(scratchFolder());
    assert.throws(() => book.add("notes.mid", Buffer.from("hello")), /not a MIDI file/);
    assert.deepEqual(book.list(), []);
  });
});
