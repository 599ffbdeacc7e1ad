const assert = require("node:assert/strict");
const { Sounding } = require("../../../dist/lib/midi/sounding");
const { control, off, on } = require("../../support/midi");

describe("what is sounding", () => {
  it("is released once: notes, stacked notes, the pedal and the pitch wheel", () => {
    const sounding = new Sounding();
    const bend = (value) => ({ type: "pitchbend", channel: 3, value });
    for (const message of [on(1), on(1, 1, 0), on(2), on(2), on(127, 16), off(9), control(64, 127), bend(5)])
      sounding.follow(message);
    assert.deepEqual(sounding.release(), [off(2), off(2), off(127, 16), control(64, 0), bend(0)]);
    assert.deepEqual(sounding.release(), []);
  });
});
