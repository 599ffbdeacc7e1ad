const assert = require("node:assert/strict");
const { t95, twoTailedT } = require("../../../../dist/lib/measure/stats/distributions");
const { inJeffreysWords, logBayesFactor } = require("../../../../dist/lib/measure/stats/t-tests");
const { fc, forAll } = require("../../../support/property");
const { assertFigures, resultsOf } = require("../../../support/statistics");

describe("t tests", () => {
  it("matches R's t distribution at millions of values", () => {
    assertFigures([t95(479_999), twoTailedT(2, 4_999_999)], [1.95996892679, 0.04550031789]);
  });

  it("matches BayesFactor's ttest.tstat", () => {
    assertFigures([logBayesFactor(2.5, 19, 20), logBayesFactor(0, 4001, 4002)], [0.99404596299, -4.02699164742]);
  });

  it("matches R's integrate where t is huge, and BayesFactor only approximates", () => {
    assertFigures(
      [logBayesFactor(100, 1, 2), logBayesFactor(1e8, 2, 3), logBayesFactor(1e8, 479_999, 480_000)],
      [1.39402683, 18.05104835, 5702326.452],
    );
  });

  it("gives more evidence for a larger t, of either sign", () => {
    forAll(fc.tuple(fc.double({ min: 0, max: 1e6, noNaN: true }), fc.integer({ min: 2, max: 1e6 })), ([t, n]) => {
      assert.ok(logBayesFactor(-2 * t - 0.1, n - 1, n) > logBayesFactor(t, n - 1, n));
    });
  });

  it("words the odds on Jeffreys' scale", () => {
    const words = [1, 2, 5, 20, 50, 200].map((odds) => inJeffreysWords(Math.log(odds)).split(" evidence")[0]);
    assert.deepEqual(words, ["no", "anecdotal", "substantial", "strong", "very strong", "decisive"]);
    assert.equal(inJeffreysWords(-Math.log(5)), "substantial evidence of no difference");
  });

  describe("between groups", () => {
    const compared = async (groups) => {
      const rows = Object.entries(groups).flatMap(([device, values]) => values.map((latency) => ({ device, latency })));
      return (await resultsOf(rows)).comparisons;
    };

    it("matches R's Welch test, ttestBF and Holm's correction", async () => {
      const comparisons = await compared({
        x: [1.2, 0.9, 1.4, 1.1, 1.8, 1.3, 1.05, 1.6],
        y: [2.1, 1.4, 2.9, 1.7, 2.4],
        z: [1, 1.1, 1.2, 1.25, 1.3, 3, 3.1, 3.15, 3.3, 3.4],
      });
      assertFigures(comparisons, [
        { a: "x", b: "y", t: -2.848557764, df: 5.313164986, p: 0.033491096, logBf10: 1.903068155, pHolm: 0.091068983 },
        { a: "x", b: "z", pHolm: 0.091068983 },
        { a: "y", b: "z", pHolm: 0.855038424 },
      ]);
    });

    it("says why a pair cannot be tested", async () => {
      const [flat, few] = await compared({ a: [1, 1], b: [2, 2], c: [3] });
      assert.deepEqual([flat.difference, flat.reason], [-1, "neither group has any variance"]);
      assert.equal(few.reason, "each group needs at least 2 values");
    });

    it("leaves a note in place of too many", async () => {
      const rows = Array.from({ length: 66 }, (_, i) => ({ device: i % 33, latency: i }));
      const { comparisons, notes } = await resultsOf(rows);
      assert.deepEqual(comparisons, []);
      assert.match(notes[0], /over 500 tests/);
    });
  });
});
