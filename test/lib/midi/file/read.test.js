const assert = require("node:assert/strict");
const { readSong, SONG_LIMIT_BYTES } = require("../../../../dist/lib/midi/file/read");
const { barAt } = require("../../../../dist/lib/midi/bars");
const { chunk, control, midiFile, near, off, on, rmid } = require("../../../support/midi");
const { fc, forAll } = require("../../../support/property");

const NOTE = [0, 0x90, 60, 100, 100, 60, 0];
const read = (bytes) => readSong("test.mid", bytes);
const times = (bytes) => read(bytes).events.map(({ atMs }) => atMs);
const tempo = (micros) => [0xff, 0x51, 3, micros >> 16, (micros >> 8) & 255, micros & 255];

describe("MIDI files", () => {
  it("follows running status, and makes velocity 0 a note-off", () => {
    const { events, durationMs } = read(midiFile([NOTE], { format: 0 }));
    assert.deepEqual(events, [
      { atMs: 0, message: on(60), parts: ["t1c1"] },
      { atMs: 100, message: off(60), parts: ["t1c1"] },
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
    assert.deepEqual(times(rmid(midiFile([NOTE]))), [0, 100]);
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
      assert.equal(read(midiFile([[0, 0xff, 3, name.length, ...name, ...NOTE]])).parts[0].name, "Spår");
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

  it("ignores what follows the three bytes of a tempo", () => {
    assert.deepEqual(times(midiFile([[0, 0xff, 0x51, 5, 0x0f, 0x42, 0x40, 9, 9, ...NOTE]])), [0, 200]);
  });

  it("counts a bar of 6/8 as three beats, whatever rubbish ends the time signature", () => {
    const barMs = (per32nds) => read(midiFile([[0, 0xff, 0x58, 4, 6, 3, 36, per32nds]])).paces.at(-1).barMs;
    assert.deepEqual([8, 161, 0].map(barMs), [1500, 1500, 1500]);
  });

  it("finds the bar among many changes of tempo, looking at few of them", () => {
    const { paces } = read(midiFile([Array.from({ length: 4000 }, () => [100, ...tempo(500_000)]).flat()]));
    let looks = 0;
    const watched = new Proxy(paces, { get: (list, key) => (looks++, list[key]) });
    assert.deepEqual(
      [0, 1999, 2000, 400_000].map((ms) => barAt(watched, ms)),
      [1, 1, 2, 201],
    );
    assert.ok(looks < 100);
  });

  it("does not name parts after the song", () => {
    const named = (...events) => [0, 0xff, 3, 4, ...Buffer.from("Bass"), ...events];
    const names = (...tracks) =>
      read(midiFile(tracks)).parts.flatMap(({ trackName, channels }) => (trackName ? channels : []));
    assert.deepEqual(names(named(...NOTE, 0, 0x91, 80, 1)), []);
    assert.deepEqual(names([], named(...NOTE, 0, 0x91, 80, 1)), [1, 2]);
  });

  it("sends SysEx that has lost its closing byte at its own time, but waits past a meta-event for a packet", () => {
    const sysex = (atMs, ...data) => ({ atMs, message: { type: "sysex", data } });
    assert.deepEqual(read(midiFile([[5, 0xf0, 2, 1, 2, 50, 0xc0, 1]])).events[0], sysex(5, 1, 2));
    assert.deepEqual(read(midiFile([[5, 0xf0, 1, 1, 50, 0xff, 1, 0]])).events, [sysex(5, 1)]);
    assert.deepEqual(read(midiFile([[5, 0xf0, 1, 1, 0, 0xff, 1, 0, 5, 0xf7, 2, 2, 0xf7]])).events, [sysex(10, 1, 2)]);
  });

  it("merges any tracks by time, and at one time by their order", () => {
    forAll(fc.array(fc.array(fc.nat(3)), { maxLength: 16, size: "max" }), (deltas) => {
      const tracks = deltas.map((track, place) => track.flatMap((delta, i) => [delta, 0xb0 + place, 1, i]));
      const expected = deltas.flatMap((track, place) => {
        let atMs = 0;
        return track.map((delta, i) => ({ atMs: (atMs += delta), message: control(1, i, place + 1), parts: [] }));
      });
      assert.deepEqual(
        read(midiFile(tracks)).events,
        expected.toSorted((a, b) => a.atMs - b.atMs),
      );
    });
  });
});
