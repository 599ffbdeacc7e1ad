const assert = require("node:assert/strict");
const { keyScoreOf } = require("../../../../dist/lib/measure/calibration/keys/score");
const { keyLatencyMs } = require("../../../../dist/lib/profiles/key-profile");
const { BUILT_IN_KEY_PROFILES } = require("../../../../dist/lib/profiles/shipped-key-profiles");
const { createDevice } = require("../../../../dist/lib/sim/devices/transport");
const { calibrateSimulated } = require("../../../support/key-calibration");
const { brokenLimit, keyProfile } = require("../../../support/keys");

describe("the calibration of keys", function () {
  this.timeout(60_000);

  it("plays one coil at a time within its pulse and duty, and goes under the gap only in its pairs", () => {
    const fragile = keyProfile({ keys: [60], shortestMs: 30, longestMs: 500, gapMs: 200, duty: 0.05 });
    for (const profile of [...BUILT_IN_KEY_PROFILES.values(), fragile]) {
      const { strikes } = keyScoreOf(profile, 25);
      assert.equal(brokenLimit(strikes, { ...profile, mostAtOnce: 1, gapMs: 0 }), undefined);
      assert.equal(
        brokenLimit(
          strikes.filter(({ gapMs }) => gapMs === undefined),
          profile,
        ),
        undefined,
      );
    }
  });

  it("finds a piano's curve and gap from a profile that has only its keys and one latency", () => {
    const { profile } = calibrateSimulated("piano", {
      guess: keyProfile({ keys: [{ from: 60, to: 67 }], latency: [{ velocity: 64, ms: 50 }] }),
    });
    assert.ok(profile.latency[0].ms - profile.latency.at(-1).ms > 140);
    assert.ok(profile.gapMs > 75 && profile.gapMs < 150, `a gap of ${profile.gapMs} ms`);
  });

  for (const [address, dead] of [
    ["piano", 63],
    ["glockenspiel", 90],
    ["drum-box", 37],
  ]) {
    it(`finds the simulated ${address}'s own figures, given its latency at one velocity`, () => {
      const truth = createDevice({ address });
      const trueMs = ({ note }, velocity) => truth.mechanism.latencyMs(velocity) + truth.keys[note].offsetMs;
      const tested = [...new Set(keyScoreOf(BUILT_IN_KEY_PROFILES.get(address), 12).strikes.map(({ note }) => note))];
      const working = tested.filter((note) => note !== dead);
      const latencyMs = working.reduce((sum, note) => sum + trueMs({ note }, 100), 0) / working.length;

      const { profile, figures, evidence } = calibrateSimulated(address, { deadKeys: [dead], latencyMs });
      assert.deepEqual([figures.dead, evidence.distrust], [[dead], undefined]);
      for (const key of profile.keys.filter(({ note }) => working.includes(note))) {
        const { softest } = truth.keys[key.note];
        assert.ok(key.softest >= softest && key.softest < softest + 12, `${key.softest} for ${softest}`);
        for (const velocity of [33, 52, 75, 120])
          assert.ok(
            Math.abs(keyLatencyMs(profile, key, velocity) - trueMs(key, velocity)) < 2,
            `${key.note} at ${velocity}`,
          );
      }
      const slowestMs = Math.max(...working.map((note) => truth.keys[note].returnMs));
      assert.ok(profile.gapMs >= slowestMs && profile.gapMs < 2 * slowestMs, `${profile.gapMs} for ${slowestMs}`);
    });
  }
});
