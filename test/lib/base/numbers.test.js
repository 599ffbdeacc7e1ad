const assert = require("node:assert/strict");
const {
  extent,
  firstAtLeast,
  mean,
  median,
  parabolaTop,
  quantile,
  quantileOfSorted,
  sorted,
  steps,
} = require("../../../dist/lib/base/numbers");
const { fc, forAll } = require("../../support/property");

describe("numbers", () => {
  it("takes quantiles as R's type 7 does", () => {
    const found = [0, 0.25, 0.5, 1].map((share) => quantile([10, 2, 1, 4], share));
    assert.deepEqual(found, [1, 1.75, 3, 10]);
  });

  it("gives the quantiles that a whole sort would", () => {
    const lists = fc.array(fc.oneof(fc.nat(3), fc.integer()), { minLength: 1, maxLength: 300, size: "max" });
    forAll(fc.tuple(lists, fc.nat(20)), ([values, part]) =>
      assert.equal(quantile(values, part / 20), quantileOfSorted(sorted(values), part / 20)),
    );
  });

  it("gives NaN for an empty list, and passes over NaN for an extent", () => {
    assert.deepEqual([mean([]), median([]), ...extent([]), ...extent([NaN, 3, -1])], [NaN, NaN, NaN, NaN, -1, 3]);
  });

  it("gives the steps between values", () => assert.deepEqual([...steps([1, 4, 2]), ...steps([])], [3, -2]));

  it("finds the first place that holds at least a value", () => {
    forAll(fc.tuple(fc.array(fc.nat(9)), fc.nat(10)), ([values, value]) => {
      const rising = values.toSorted();
      assert.equal(firstAtLeast(rising, value), rising.filter((one) => one < value).length);
    });
  });

  it("finds the top of a parabola, and stays put on a line", () => {
    assert.deepEqual([parabolaTop(...[-1, 0, 1].map((x) => -((x - 0.25) ** 2))), parabolaTop(1, 2, 3)], [0.25, 0]);
  });
});
