const assert = require("node:assert/strict");
const { readSong, SONG_LIMIT_BYTES } = require("../../../dist/lib/midi/file");
const { checkMessage } = require("../../../dist/lib/midi/message");
const { chunk, midiFile, near, off, on } = require("../../support/midi");
const { fc, forAll } = require("../../support/property");

const NOTE = [0, 0x90, 60, 100, 100, 60, 0];
const read = (bytes) => readSong("test.mid", bytes);
const times = (bytes) => read(bytes).events.map(({ atMs }) => atMs);
const tempo = (micros) => [0xff, 0x51, 3, micros >> 16, (micros >> 8) & 255, micros & 255];

describe("MIDI files", () => {
  it("follows running status, and makes velocity 0 a note-off", () => {
    const { events, durationMs } = read(midiFile([NOTE], { format: 0 }));
    assert.deepEqual(events, [
      { atMs: 0, message: on(60) },
      { atMs: 100, message: off(60) },
    ]);
    assert.equal(durationMs, 100);
  });

  it("applies one track's tempo changes to the others", () => {
    const conductor = [100, ...tempo(1_000_000), 100, ...tempo(250_000)];
    const notes = [50, 0x90, 60, 1, 100, 61, 1, 100, 62, 1];
    assert.deepEqual(times(midiFile([conductor, notes], { division: 100 })), [250, 1000, 1625]);
  });

  it("reads SMPTE division, which ignores tempo", () => {
    const track = [0, ...tempo(100_000), 120, 0x90, 60, 1];
    assert.deepEqual(times(midiFile([track], { division: 0xe728 })), [120]);
    near(times(midiFile([track], { division: 0xe304 }))[0], 1001);
  });

  it("unwraps RIFF, past a chunk of odd length", () => {
    const file = midiFile([NOTE]);
    const riffChunk = (tag, body) =>
      Buffer.concat([Buffer.from(tag), Buffer.from(Uint32Array.of(body.length).buffer), body]);
    const body = Buffer.concat([
      Buffer.from("RMID"),
      riffChunk("DISP", Buffer.alloc(3)),
      Buffer.alloc(1),
      riffChunk("data", file),
    ]);
    assert.deepEqual(times(riffChunk("RIFF", body)), [0, 100]);
  });

  it("skips unknown chunks and what follows the last track", () => {
    const file = midiFile([NOTE]);
    assert.deepEqual(
      times(Buffer.concat([file.subarray(0, 14), chunk("XFIH", [1, 2]), file.subarray(14), Buffer.alloc(9)])),
      [0, 100],
    );
  });

  it("joins SysEx that is split over events", () => {
    const { events } = read(midiFile([[0, 0xf0, 2, 1, 2, 10, 0xf7, 2, 3, 0xf7]]));
    assert.deepEqual(events, [{ atMs: 10, message: { type: "sysex", data: [1, 2, 3] } }]);
  });

  it("reads track names in UTF-8 and in Latin-1", () => {
    for (const name of [Buffer.from("Spår"), Buffer.from("Spår", "latin1")]) {
      assert.equal(read(midiFile([[0, 0xff, 3, name.length, ...name, ...NOTE]])).trackNames.get(1), "Spår");
    }
  });

  it("names the file and the cause when it refuses one", () => {
    for (const [bytes, expected] of [
      [Buffer.alloc(0), /Cannot play "test.mid": it is not a MIDI file/],
      [Buffer.from("RIFF....WAVEfmt "), /not a MIDI file/],
      [midiFile([NOTE], { format: 2 }), /format 2/],
      [midiFile([NOTE], { division: 0 }), /no ticks/],
      [midiFile([NOTE]).subarray(0, -4), /track 1 is cut short/],
      [midiFile([NOTE, NOTE]).subarray(0, 33), /ends after 1 of 2 tracks/],
      [midiFile([[0, 60, 100]]), /data before any status byte/],
      [midiFile([[0, ...tempo(0)]]), /tempo/],
      [Buffer.alloc(SONG_LIMIT_BYTES + 1), /limit of 4 MB/],
    ]) {
      assert.throws(() => read(bytes), expected);
    }
  });

  it("gives a sound song or its own error, whatever bytes are changed", () => {
    const file = midiFile([
      [0, ...tempo(400_000), 0, 0xf0, 2, 1, 0xf7],
      [0, 0xc0, 33, ...NOTE, ...NOTE],
    ]);
    const changes = fc.array(fc.tuple(fc.nat(file.length - 1), fc.nat(255)), { minLength: 1, maxLength: 4 });
    forAll(
      changes,
      (pairs) => {
        const bytes = Buffer.from(file);
        for (const [at, byte] of pairs) bytes[at] = byte;
        let song;
        try {
          song = read(bytes);
        } catch (error) {
          return assert.match(error.message, /^Cannot play "test.mid": (it|its|track) /);
        }
        assert.ok(Number.isFinite(song.durationMs));
        for (const [index, { atMs, message }] of song.events.entries()) {
          assert.ok(atMs >= (song.events[index - 1]?.atMs ?? 0) && atMs <= song.durationMs);
          checkMessage(message);
        }
      },
      2000,
    );
  });
});
