const assert = require("node:assert/strict");
const { calibrate } = require("../../../../dist/lib/measure/calibration/calibrate");
const { withMoveTimes } = require("../../../../dist/lib/measure/calibration/store");
const { AZURE_TALOS, longestPanMs, MECHBASS } = require("../../../../dist/lib/profiles/string-profile");
const { everyMove } = require("../../../support/calibration");
const { near, panMs } = require("../../../support/midi");

function calibrated(instrument, moves) {
  const rows = moves.filter(({ from, to }) => Math.max(from, to) <= instrument.frets);
  const csv = ["from,to,time (ms)", ...rows.map(({ from, to, ms }) => `${from},${to},${ms.toFixed(4)}`)].join("\n");
  return calibrate({ source: { csv }, instrument, simulated: false, at: "2025-03-14T09:26:53Z" });
}

describe("calibrating a robot with no move time", () => {
  for (const scatterMs of [0, 0.05, 1, 3])
    it(`finds that it plucks at once, in a scatter of ${scatterMs} ms`, () => {
      const { profile, isGood, evidence } = calibrated(
        AZURE_TALOS,
        everyMove(3, scatterMs, () => 0),
      );
      assert.deepEqual([profile.plucks, longestPanMs(profile), isGood, evidence.warnings], ["at-once", 0, true, []]);
      assert.match(profile.calibration.summary, /^It plucks at once/);
    });

  it("warns if the profile expected moves", () => {
    const { profile, evidence } = calibrated(
      MECHBASS,
      everyMove(2, 1, () => 0),
    );
    assert.equal(longestPanMs(withMoveTimes(MECHBASS, profile)), 0);
    assert.match(evidence.warnings.join(), /No move delayed its note/);
  });

  it("finds the moves of one whose firmware does wait", () => {
    const { profile } = calibrated(AZURE_TALOS, everyMove(2, 0));
    near(longestPanMs(withMoveTimes(AZURE_TALOS, profile)), panMs(0, 7), 0.1);
  });

  it("refuses seconds that are headed ms", () => {
    assert.throws(
      () =>
        calibrated(
          MECHBASS,
          everyMove(2, 0.004, (ms) => ms / 1000),
        ),
      /Check the unit/,
    );
  });
});
