const assert = require("node:assert/strict");
const { sum, upTo } = require("../../../../dist/lib/base/numbers");
const { seededNormal } = require("../../../../dist/lib/base/random");
const { near } = require("../../../support/midi");
const { assertFigures, resultsOf } = require("../../../support/statistics");

const X = [1.2, 0.9, 1.4, 1.1, 1.8, 1.3, 1.05, 1.6];
const summaryOf = async (payload, options) => (await resultsOf(payload, options)).groups[0];

describe("a group's summary", () => {
  it("matches R's t.test, quantile, lm, dip and ttestBF", async () => {
    assertFigures(await summaryOf(X), {
      ...{ n: 8, mean: 1.29375, sd: 0.2981340782, ci95: [1.044503673, 1.542996327], min: 0.9, max: 1.8 },
      ...{ median: 1.25, p95: 1.73, p99: 1.786, t: 2.786834947, df: 7, p: 0.02703110498, logBf10: 1.1057016828 },
      evidence: "substantial evidence of a difference",
      dip: 0.0625,
      drift: { slope: 0.04702380952, per: "event", total: 7 * 0.04702380952, p: 0.344450954 },
    });
  });

  it("keeps the spread of values that are far from zero", async () => {
    assertFigures((await summaryOf(X.map((ms) => ms + 1e9))).sd, 0.2981340782, 5);
  });

  it("takes rounding error for no variance", async () => {
    const { sd, t, reasons } = await summaryOf(upTo(50).map((i) => 1e5 * i + 0.7 - 1e5 * i));
    assert.deepEqual([sd, t, reasons.t], [0, null, "every value is the same, so there is no variance"]);
  });

  it("says why one value has no SD", async () => {
    const { mean, sd, reasons } = await summaryOf([2, null]);
    assert.deepEqual([mean, sd, reasons.sd], [2, null, "needs at least 2 values, and there is 1"]);
  });

  it("takes blocks of 40 within trials, and leaves out what is over", async () => {
    const rows = upTo(100).map((i) => ({ trial: Math.floor(i / 50), latency: (i < 50 ? 0 : 100) + (i % 2) }));
    assertFigures((await summaryOf(rows)).blockSd, Math.sqrt(10 / 39));
  });

  it("gives drift per second when there are times", async () => {
    const rows = upTo(5).map((i) => ({ timeMs: 2000 * i, latency: 1 + i }));
    assertFigures((await summaryOf(rows)).drift, { slope: 0.5, per: "second", total: 4 });
  });

  it("tests the trials' means too", async () => {
    const rows = X.flatMap((ms, trial) => [-0.5, 0.5].map((off) => ({ trial, latency: ms + off })));
    assertFigures((await summaryOf(rows)).byTrial, { t: 2.786834947, df: 7 });
  });

  it("makes a histogram's bins whole measuring steps", async () => {
    const [normal, step] = [seededNormal(1), 1000 / 44_100];
    const { histogram } = await summaryOf(upTo(2000).map(() => step * Math.round(200 + 20 * normal())));
    near(histogram.width / step, Math.round(histogram.width / step), 1e-9);
    assert.equal(sum(histogram.counts), 2000);
  });

  describe("its budget", () => {
    const judged = async (values, budget) => (await resultsOf(values, { budget })).verdict;
    const ONE_MS = { limitMs: 1, sharePercent: 100 };

    it("includes the limit, early or late", async () => {
      assert.equal((await judged([1, -1], ONE_MS)).pass, true);
      assert.equal((await judged([1, -1.001], ONE_MS)).pass, false);
    });

    it("counts a missed response against it", async () => {
      const { text } = await judged([0.5, null], ONE_MS);
      assert.equal(text, "Fail: 1 of 2 within ±1 ms (1 missed); mean 0.500 ms, n = 1.");
    });

    it("passes at exactly the share", async () => {
      const late = (count) => upTo(1000).map((i) => (i < count ? 2 : 0));
      assert.equal((await judged(late(356), { limitMs: 1, sharePercent: 64.4 })).pass, true);
      assert.equal((await judged(late(357), { limitMs: 1, sharePercent: 64.4 })).pass, false);
    });

    it("fails on jitter alone, and cannot judge the jitter of one value", async () => {
      const budget = { limitMs: 10, jitterMs: 1, sharePercent: 100 };
      const verdicts = await Promise.all([[2, 3], [2, 8], [2], []].map((values) => judged(values, budget)));
      assert.deepEqual(
        verdicts.map(({ pass }) => pass),
        [true, false, null, null],
      );
    });
  });
});
