const assert = require("node:assert/strict");
const { AZURE_TALOS, MECHBASS } = require("../../../../dist/lib/profiles/string-profile");
const { scatteredMoves, StringRobot } = require("../../../../dist/lib/sim/devices/string-robot");
const { near, panMs } = require("../../../support/midi");

describe("the simulated string robot", () => {
  const robot = () => new StringRobot(MECHBASS, scatteredMoves(MECHBASS, 0));

  it("starts open, plucks on arrival, and is late if a note comes in mid-move", () => {
    const bass = robot();
    near(bass.receive([0x90, 50, 100], 1000).soundsAtMs, 1000 + panMs(0, 7));
    near(bass.receive([0x90, 45, 100], 1001).soundsAtMs, 1000 + panMs(0, 7) + panMs(7, 2));
    near(bass.receive([0x93, 28, 100], 1002).soundsAtMs, 1002);
  });

  it("damps on a note-off, and ignores notes that its strings lack", () => {
    const bass = robot();
    for (const bytes of [
      [0x90, 42, 1],
      [0x90, 57, 1],
      [0x94, 43, 1],
    ])
      assert.deepEqual(bass.receive(bytes, 0), {});
    bass.receive([0x90, 43, 1], 0);
    assert.equal(bass.ringing, true);
    bass.receive([0x90, 43, 0], 0);
    assert.equal(bass.ringing, false);
  });

  it("says what a microphone would hear: the move, the pluck, and the damper in its turn", () => {
    const bass = new StringRobot(MECHBASS, () => 100);
    const pluck = { kind: "pluck", note: 40, velocity: 90, string: 1 };
    assert.deepEqual(bass.receive([0x91, 40, 90], 1000).action, { ...pluck, atMs: 1100, moveMs: 100 });
    assert.deepEqual(bass.receive([0x81, 40, 0], 1050).action, { kind: "damp", atMs: 1100, string: 1 });
    assert.deepEqual(bass.receive([0x91, 40, 90], 2000).action, { ...pluck, atMs: 2100, moveMs: 0 });
  });

  it("plucks at once as Azure Talos, and is freed only by a note-off of velocity 0", () => {
    const talos = new StringRobot(AZURE_TALOS, scatteredMoves(AZURE_TALOS, 3.9), 1);
    assert.equal(talos.receive([0x90, 70, 100], 1000).soundsAtMs, 1000);
    assert.equal(talos.receive([0x90, 64, 100], 1001).soundsAtMs, 1001);
    talos.receive([0x80, 64, 64], 1100);
    assert.equal(talos.ringing, true);
    talos.receive([0x80, 64, 0], 1200);
    assert.equal(talos.ringing, false);
  });

  it("scatters its moves by the SD it is given", () => {
    const moveMs = scatteredMoves(MECHBASS, 3.9);
    const errors = Array.from({ length: 20_000 }, () => moveMs(0, 7) - panMs(0, 7));
    near(errors.reduce((sum, ms) => sum + ms) / errors.length, 0, 0.1);
    near(Math.hypot(...errors) / Math.sqrt(errors.length), 3.9, 0.1);
  });
});
