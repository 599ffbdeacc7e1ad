/** The fit on Hayward's measurements of the real MechBass, and the flows through `tutti run`. */
const assert = require("node:assert/strict");
const { join } = require("node:path");
const { calibrate } = require("../../dist/lib/measure/calibration/calibrate");
const { MECHBASS } = require("../../dist/lib/profiles/string-profile");
const { runFlow } = require("../support/command");
const { near } = require("../support/midi");
const { REFERENCE } = require("./reference");

const fitFile = (path) => calibrate({ source: { path }, instrument: MECHBASS, simulated: false, at: "2025-03-14" });

describe("calibration", () => {
  it("finds Hayward's curve, and predicts 99% of held-out trials with corrections", () => {
    const { pan, curveLongestMs, curveWithin, within, trials } = fitFile(
      join(REFERENCE, "mechsync", "pan-times.csv"),
    ).figures;
    assert.deepEqual(
      [pan.scaleMs.toFixed(2), pan.exponent.toFixed(4), pan.squareMs.toFixed(2), curveLongestMs.toFixed(1), trials],
      ["515.94", "0.5159", "125.67", "406.2", 805],
    );
    near(curveWithin, 0.971, 0.0005);
    assert.ok(within >= 0.99, String(within));
  });

  // These play in real time, so the finer figures are checked on the virtual clock, in test/flows.
  it("runs the calibration flow, whose trials.csv can be imported again", async () => {
    const run = await runFlow("calibrate");
    near(run.row({ measure: "device latency" }).median, 1970, 10);
    const { figures, profile } = fitFile(join(run.out, "1 String moves", "trials.csv"));
    near(figures.longestMs, 406, 20);
    assert.equal(profile.calibration.simulated, true);
  });

  it("runs the straddle flow", async () => {
    const run = await runFlow("hayward-straddle");
    near(run.row({ compensation: "on", measure: "drum after string" }).median, 0, 10);
    near(run.row({ compensation: "off", measure: "drum after string" }).median, 1970 - 298, 30);
  });
});
