const assert = require("node:assert/strict");
const { atOnce } = require("../../../../dist/lib/base/jobs/steps");
const { endingNotes } = require("../../../../dist/lib/midi/parts/endings");
const { channelsOf, findRoles, rolesOf } = require("../../../../dist/lib/midi/parts/roles");
const { arranging } = require("../../../../dist/lib/play/player/arrange");
const { cc, line, named, port, program, songOf, sysex } = require("../../../support/songs");

const WALK = [33, 36, 40, 43, 38, 41, 45, 40];
const TUNE = [72, 74, 76, 77, 79, 77, 76, 74];
const GS_RESET = sysex(0x41, 0x10, 0x42, 0x12, 0x40, 0, 0x7f, 0, 0x41);
const XG_RESET = sysex(0x43, 0x10, 0x4c, 0, 0, 0x7e, 0);

const eventsFor = (role, song, roles = findRoles(song)) =>
  song.events.filter((event) => rolesOf(roles, event).includes(role)).map(({ message }) => message);
const notesFor = (...args) => eventsFor(...args).flatMap(({ type, note }) => (type === "noteon" ? note : []));
const channels = (song, ...choices) => Object.values(channelsOf(findRoles(song, ...choices)));

describe("a song's parts", () => {
  it("are one for each track that shares a channel, with its own program and a settings track's volume", () => {
    const song = songOf(
      [cc(1, 7, 90)],
      [named("Flute"), program(1, 73), ...line(1, TUNE)],
      [named("Bass"), ...line(1, WALK)],
    );
    assert.deepEqual(
      song.parts.map(({ id, name }) => `${id} ${name}`),
      ["t2c1 Flute", "t3c1 Bass"],
    );
    assert.deepEqual(notesFor("bass", song), WALK);
    const settings = (role) => eventsFor(role, song).flatMap(({ type }) => (/^note/.test(type) ? [] : type));
    assert.deepEqual([settings("bass"), settings("other")], [["controlchange"], ["controlchange", "programchange"]]);
    assert.equal(notesFor("bass", song, findRoles(song, 1)).length, 16);
    assert.deepEqual(notesFor("bass", song, findRoles(song, "t2c1")), TUNE);
  });

  it("are apart on two ports, and do not share a synth's channel", () => {
    const song = songOf([port(0), ...line(2, TUNE)], [port(1), program(2, 33), ...line(2, WALK)]);
    assert.deepEqual(
      song.parts.map(({ id, program }) => `${id} ${program}`),
      ["t1c2 0", "t2p1c2 33"],
    );
    assert.deepEqual(notesFor("bass", song), WALK);
    const played = atOnce(arranging(song, findRoles(song, "none")));
    assert.deepEqual(played.synthChannels, [2, 1]);
    assert.ok(played.song.events.every(({ parts, message }) => message.channel === (parts[0] === "t1c2" ? 2 : 1)));
  });

  it("join the strings of one bass, on one track or on several", () => {
    const string = (n) => [
      program(n + 2, 33),
      ...line(
        n + 2,
        WALK.map((note, at) => (at % 4 === n ? note : null)),
      ),
    ];
    const strings = [0, 1, 2, 3].map(string);
    for (const tracks of [strings, [strings.flat()]]) {
      const song = songOf(line(1, TUNE), ...tracks);
      assert.deepEqual([song.parts[1].channels, notesFor("bass", song)], [[2, 3, 4, 5], WALK]);
      assert.deepEqual(notesFor("bass", song, findRoles(song, 2)), [33, 38]);
    }
  });

  it("take what a later track sets at the first note's tick as meant for that note", () => {
    const drums = line(11, WALK, { fromMs: 0 });
    for (const tracks of [
      [drums, [sysex(0x41, 0x10, 0x42, 0x12, 0x40, 0x1a, 0x15, 2, 0x0f)]],
      [[cc(11, 0, 127), program(11, 0), ...drums], [XG_RESET]],
    ])
      assert.deepEqual(notesFor("drums", songOf(...tracks)), WALK);
  });

  it("keep apart two basses that double each other", () => {
    const song = songOf([program(1, 33), ...line(1, WALK)], [program(2, 33), ...line(2, WALK, { fromMs: 100 })]);
    assert.deepEqual(notesFor("bass", song), WALK);
  });

  for (const [standard, setup] of Object.entries({
    GS: [GS_RESET, sysex(0x41, 0x10, 0x42, 0x12, 0x40, 0x1a, 0x15, 2, 0x0f)],
    "an XG bank": [cc(11, 0, 127), program(11, 0)],
    "an XG effects bank": [cc(11, 0, 126), program(11, 0)],
    "an XG part mode": [sysex(0x43, 0x10, 0x4c, 8, 10, 7, 1)],
    "an XG bank after both resets": [XG_RESET, GS_RESET, cc(11, 0, 127), program(11, 0)],
    "an XG bank after a normal part mode": [sysex(0x43, 0x10, 0x4c, 8, 10, 7, 0), cc(11, 0, 127), program(11, 0)],
    GM2: [cc(11, 0, 120), program(11, 32)],
  })) {
    it(`include drums made by ${standard}, which are never transposed`, () => {
      const song = songOf(setup, line(2, WALK), line(10, [42]), line(11, [35, 35]));
      assert.deepEqual([notesFor("bass", song), notesFor("drums", song)], [WALK, [42, 35, 35]]);
      const roles = findRoles(song, "auto", "none");
      assert.deepEqual(notesFor("other", atOnce(arranging(song, roles, 2)).song, roles), [42, 35, 35]);
    });
  }

  it("are pitched in GS's bank 127, and on channel 10 where GS or GM2 says so", () => {
    const isDrums = (channel, ...setup) => songOf(setup, line(channel, WALK)).parts[0].isDrums;
    assert.equal(isDrums(2, GS_RESET, cc(2, 0, 127)), false);
    assert.equal(isDrums(10, sysex(0x41, 0x10, 0x42, 0x12, 0x40, 0x10, 0x15, 0, 0x1b)), false);
    assert.deepEqual([isDrums(10, cc(10, 0, 121)), isDrums(10, cc(10, 0, 0))], [false, true]);
  });
});

describe("finding the bass and the drums", () => {
  const band = songOf([
    program(2, 32),
    program(3, 39),
    ...line(1, [30]),
    ...line(2, [60]),
    ...line(3, [60, 60]),
    ...line(10, [36]),
  ]);

  it("takes the busiest part with a bass program, and channel 10", () => {
    assert.deepEqual([channels(band), findRoles(band).bassGuessed], [[3, 10], false]);
  });

  it("falls back on a track's name", () => {
    const song = songOf(line(1, [40]), [named("E-Bass"), ...line(2, [45])], [named("Bassoon"), ...line(3, [42])]);
    assert.deepEqual(channels(song), [2, null]);
  });

  it("guesses the line that lies under the song, and not a few low notes", () => {
    const song = songOf(line(1, TUNE), line(2, [24]), line(3, WALK));
    assert.deepEqual([notesFor("bass", song), findRoles(song).bassGuessed], [WALK, true]);
  });

  it("takes the lowest line of a piano, but not the chords that sound while it rests", () => {
    const chords = line(1, Array(8).fill([55, 60, 64]), { fromMs: 250, lastsMs: 200 });
    const song = songOf([...line(1, WALK, { lastsMs: 200 }), ...chords]);
    assert.deepEqual([notesFor("bass", song), notesFor("other", song).length], [WALK, 24]);
    assert.equal(eventsFor("bass", song).length, 16);
    assert.deepEqual(notesFor("bass", songOf([...line(1, WALK), ...line(1, TUNE.slice(4))])), WALK);
  });

  it("finds nothing in a flute solo", () => {
    assert.deepEqual(channels(songOf(line(1, TUNE))), [null, null]);
  });

  it("does as it is told", () => {
    assert.deepEqual(channels(band, 1, "none"), [1, null]);
    assert.deepEqual(channels(band, "auto", 3), [2, 3]);
  });
});

describe("ending notes", () => {
  const [on, off] = [(ms) => [ms, 0x90, 60, 100], (ms) => [ms, 0x80, 60, 0]];
  const ended = (...rows) =>
    atOnce(endingNotes(songOf([...rows, [3000, 0xff, 6, 0]])))
      .events.map(({ atMs, message }) => `${message.type.slice(4)} ${atMs}`)
      .join(", ");

  it("ends at once a note of no length whose note-off was saved first", () => {
    assert.equal(ended(off(0), on(0)), "on 0, off 0");
    assert.equal(
      ended(off(0), on(0), off(500), on(500), on(900), off(950)),
      "on 0, off 0, on 500, off 500, on 900, off 950",
    );
  });

  it("ends a note with no note-off when its key is struck again, or with the song", () => {
    assert.equal(ended(on(0), on(500), off(600), on(900)), "on 0, off 500, on 500, off 600, on 900, off 3000");
  });

  it("leaves alone overlapping notes, and a note-off that is only a precaution", () => {
    assert.equal(ended(on(0), on(500), off(500), off(900)), "on 0, on 500, off 500, off 900");
    assert.equal(ended(off(0), on(0), off(400)), "off 0, on 0, off 400");
  });
});
