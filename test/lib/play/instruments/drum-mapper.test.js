const assert = require("node:assert/strict");
const { DRUMBOT_ARMS } = require("../../../../dist/lib/profiles/drum-kit");
const { DrumMapper } = require("../../../../dist/lib/play/instruments/drum-mapper");

const mapper = (options) => new DrumMapper({ arms: DRUMBOT_ARMS, related: true, unmapped: "pass", ...options });
const notes = (drums, written) => written.map((note) => drums.map(note).note);

describe("the drum mapper", () => {
  it("follows the builders' tables, and plays both kicks", () => {
    assert.deepEqual(notes(mapper(), [42, 50, 48, 47, 45, 43, 41, 36, 35]), [42, 50, 50, 47, 47, 41, 41, 36, 36]);
  });

  it("gives a shared drum to the arm idle longest", () => {
    assert.equal(notes(mapper(), [47, 42, 38])[2], 39);
    assert.equal(notes(mapper(), [42, 47, 38])[2], 38);
  });

  it("prefers an arm that is already at the drum", () => {
    assert.deepEqual(notes(mapper(), [42, 38, 38, 38]), [42, 39, 39, 39]);
  });

  it("plays related drums on the nearest that it has, unless told not to", () => {
    assert.deepEqual(notes(mapper(), [40, 37, 39, 44, 46, 51, 49]), [38, 38, 38, 42, 42, 42, 42]);
    assert.equal(mapper().map(46).outcome, "folded");
    assert.deepEqual(mapper({ related: false }).map(46), { outcome: "passed", note: 46 });
    const crash = { enabled: true, drums: [{ songNote: 49, robotNote: 49 }] };
    assert.deepEqual(notes(mapper({ arms: [...DRUMBOT_ARMS, crash] }), [57, 46]), [49, 42]);
  });

  it("passes or drops the rest", () => {
    assert.deepEqual(mapper().map(56), { outcome: "passed", note: 56 });
    assert.deepEqual(mapper({ unmapped: "drop" }).map(56), { outcome: "dropped" });
  });

  it("never moves an arm that is off, even with a note that would pass", () => {
    const drums = mapper({ arms: [{ ...DRUMBOT_ARMS[0], enabled: false }, DRUMBOT_ARMS[1]] });
    assert.deepEqual(notes(drums, [38, 50, 42]), [39, 47, undefined]);
  });
});
