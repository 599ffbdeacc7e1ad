const assert = require("node:assert/strict");
const { SyncGauge } = require("../../../../dist/lib/measure/stats/sync-gauge");

describe("the sync gauge", () => {
  it("compares with the nearest written note, less the written gap, whichever is heard of first", () => {
    const gaps = [];
    const gauge = new SyncGauge(10, ({ apartMs }) => gaps.push(apartMs));
    const strike = (which, originMs, lagMs) => gauge[which]({ originMs, soundsAtMs: originMs + lagMs });
    strike("second", 0, 2000);
    strike("first", 0, 2004);
    strike("first", 450, 2004);
    strike("second", 500, 2020);
    strike("first", 600, 2020);
    strike("first", 5000, 0);
    assert.deepEqual(gauge.finish(), { notes: 3, meanMs: -4, meanApartMs: 20 / 3, worstMs: 16, withinTolerance: 2 });
    assert.deepEqual(gaps, [4, -16, 0]);
    assert.equal(gauge.finish(), undefined);
  });
});
