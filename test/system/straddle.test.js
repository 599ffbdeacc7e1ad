const assert = require("node:assert/strict");
const { readFileSync } = require("node:fs");
const { join } = require("node:path");
const { MECHBASS } = require("../../dist/lib/profiles/string-profile");
const { createDevice } = require("../../dist/lib/sim/devices/transport");
const { StringRobot } = require("../../dist/lib/sim/devices/string-robot");
const { playStraddle, STRADDLE } = require("../support/ensemble");
const { near, panMs } = require("../support/midi");
const { virtualFlows } = require("../support/virtual-flow");
const { REFERENCE } = require("./reference");

const REPEATS = 5;

/** Hayward's five trials of each move, in ms, by "from,to" note. */
function readTrials() {
  const rows = readFileSync(join(REFERENCE, "mechsync", "pan-times.csv"), "utf8")
    .trim()
    .split("\n")
    .slice(1);
  return new Map(
    rows
      .map((row) => row.split(","))
      .map(([from, to, ...rest]) => [`${from},${to}`, rest.slice(0, REPEATS).map((seconds) => seconds * 1000)]),
  );
}

describe("the straddle pattern, with the real MechBass's trials as its move times", () => {
  const load = virtualFlows();

  /** The mean gap of each interval that was measured. The others move by the curve, and prove nothing. */
  async function meanGapsMs(compensate) {
    const trials = readTrials();
    const replay = (from, to) => trials.get(`${43 + from},${43 + to}`)?.shift() ?? panMs(from, to);
    const device = (port) => (port.address === "mechbass" ? new StringRobot(MECHBASS, replay) : createDevice(port));
    const { gapsMs } = await playStraddle(load, { repeats: REPEATS, compensate, device });
    assert.equal(gapsMs.length, 27 * REPEATS);
    return STRADDLE.flatMap((note, index) => {
      const left = trials.get(`${STRADDLE[index - 1] ?? 43},${note}`);
      if (!left) return [];
      assert.deepEqual(left, [], "each trial is used once");
      return gapsMs.filter((_, n) => n % 27 === index).reduce((sum, ms) => sum + ms) / REPEATS;
    });
  }

  const report = (means) =>
    console.log(
      `      ${means.length} of 27 intervals were measured; means from ${Math.min(...means).toFixed(2)} to ${Math.max(...means).toFixed(2)} ms`,
    );

  it("has every measured interval's mean within ±10 ms", async () => {
    const means = await meanGapsMs(true);
    report(means);
    assert.equal(means.length, 24);
    for (const meanMs of means) near(meanMs, 0, 10);
  });

  it("misses by 1.5 to 2 s with compensation off", async () => {
    const means = await meanGapsMs(false);
    report(means);
    for (const meanMs of means) near(meanMs, -1750, 250);
  });
});
