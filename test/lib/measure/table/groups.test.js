const assert = require("node:assert/strict");
const { upTo } = require("../../../../dist/lib/base/numbers");
const { joined, levelAt, tableOf, withFactors } = require("../../../../dist/lib/measure/table/table");
const { fc, forAll } = require("../../../support/property");
const { resultsOf } = require("../../../support/statistics");

describe("groups", () => {
  const ROWS = upTo(40).map((i) => ({
    trial: i >> 2,
    gap: i % 2 ? "2ms" : "10ms",
    heat: 20.01 + i,
    Remarks: "ok",
    latency: i,
  }));
  const grouped = async (groupBy) => (await resultsOf(ROWS, { groupBy, models: false })).groups;

  it("are by every column that looks like a condition, in natural order", async () => {
    assert.deepEqual(
      (await grouped([])).map(({ factors }) => factors),
      [{ gap: "2ms" }, { gap: "10ms" }],
    );
  });

  it("can be named in any case, or pooled", async () => {
    assert.deepEqual([(await grouped(["Trial", "GAP"])).length, (await grouped(["none"])).length], [20, 1]);
  });

  it("list the factors when one is unknown", () =>
    assert.rejects(grouped(["baud"]), /"baud". The factors are "trial", "gap"/));

  it("keep the last rows of joined tables with their levels", () => {
    forAll(
      fc.tuple(fc.array(fc.array(fc.nat(), { minLength: 1 }), { minLength: 1 }), fc.integer({ min: 1, max: 30 })),
      ([lists, keep]) => {
        const tables = lists.map((list, i) => withFactors(tableOf(Float64Array.from(list)), { take: `t${i}` }));
        const { values, factors } = joined(tables, keep);
        assert.deepEqual(
          Array.from(values, (value, row) => [value, levelAt(factors[0], row)]),
          lists.flatMap((list, i) => list.map((value) => [value, `t${i}`])).slice(-keep),
        );
      },
    );
  });
});
