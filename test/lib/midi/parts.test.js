const assert = require("node:assert/strict");
const { findParts } = require("../../../dist/lib/midi/parts");
const { on } = require("../../support/midi");

const program = (channel, number) => ({ type: "programchange", channel, program: number });
const song = (messages, names = []) => ({
  events: messages.map((message) => ({ atMs: 0, message })),
  trackNames: new Map(names),
});

describe("finding parts", () => {
  const band = song([program(2, 32), program(3, 39), on(30, 1), on(60, 2), on(60, 3), on(60, 3), on(36, 10)]);

  it("takes the busiest channel with a bass program, and channel 10", () => {
    assert.deepEqual(findParts(band), { bassChannel: 3, drumChannel: 10 });
  });

  it("falls back on a track's name, then on the lowest part", () => {
    const notes = [on(40, 1), on(45, 2), on(42, 3), on(35, 10), program(10, 32)];
    assert.equal(
      findParts(
        song(notes, [
          [2, "E-Bass"],
          [3, "Bassoon"],
        ]),
      ).bassChannel,
      2,
    );
    assert.equal(findParts(song(notes)).bassChannel, 1);
  });

  it("finds nothing in a flute solo", () => {
    assert.deepEqual(findParts(song([on(72)])), { bassChannel: null, drumChannel: null });
  });

  it("does as it is told", () => {
    assert.deepEqual(findParts(band, 1, "none"), { bassChannel: 1, drumChannel: null });
    assert.deepEqual(findParts(band, "auto", 3), { bassChannel: 2, drumChannel: 3 });
  });
});
