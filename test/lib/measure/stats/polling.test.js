const assert = require("node:assert/strict");
const { sorted, upTo } = require("../../../../dist/lib/base/numbers");
const { seededNormal, seededUniform } = require("../../../../dist/lib/base/random");
const { dipOf } = require("../../../../dist/lib/measure/stats/dip");
const { dipP } = require("../../../../dist/lib/measure/stats/dip-p");
const { pollingOf, resolutionIn } = require("../../../../dist/lib/measure/stats/polling");
const { near } = require("../../../support/midi");
const { fc, forAll } = require("../../../support/property");

describe("the dip test", () => {
  it("matches R's diptest", () => {
    near(dipOf(sorted([1, 1.1, 1.2, 1.25, 1.3, 3, 3.1, 3.15, 3.3, 3.4])), 0.2023809524, 1e-9);
  });

  it("lies between 1/2n and 1/4, and is the same in a mirror or another unit", () => {
    forAll(fc.array(fc.integer({ min: -200, max: 200 }), { minLength: 4, maxLength: 80, size: "max" }), (values) => {
      const dip = dipOf(sorted(values));
      assert.ok(dip >= 1 / (2 * values.length) && dip <= 0.25);
      near(dipOf(sorted(values.map((value) => 7 - 4 * value))), dip, 1e-12);
    });
  });

  for (const n of [9, 70, 300]) {
    it(`gives even p-values for fresh uniform samples of ${n}, a size that the table lacks`, () => {
      const uniform = seededUniform(12_345);
      const ps = upTo(2000).map(() => dipP(dipOf(new Float64Array(n).map(uniform).sort()), n));
      for (const share of [0.05, 0.2, 0.5])
        near(ps.filter((p) => p < share).length / 2000, share, 3.5 * Math.sqrt((share * (1 - share)) / 2000));
    });
  }
});

describe("the verdict on polling", () => {
  const STEP = 1000 / 44_100;
  const sample = (draw) => {
    const normal = seededNormal(2);
    return sorted(upTo(1000).map((i) => draw(normal(), i)));
  };
  const rounded = sample((noise) => STEP * Math.round(44 + 1.7 * noise));

  it("finds the measuring step, also in a file rounded to microseconds", () => {
    assert.equal(resolutionIn(rounded), STEP);
    assert.equal(resolutionIn(rounded.map((ms) => Number(ms.toFixed(3)))), STEP);
    assert.equal(resolutionIn(sample((noise) => noise)), 0);
  });

  it("does not take a very steady device for one measured in whole ms", () => {
    assert.equal(resolutionIn(sample((noise) => 2 + 0.0001 * noise)), 0);
  });

  it("is not fooled by the steps", () => {
    assert.ok(dipOf(rounded) > 0.05);
    assert.equal(pollingOf(rounded, STEP, 1).verdict, "one hump, so no sign of polling");
  });

  it("finds humps 1 ms apart", () => {
    const polled = sample((noise, i) => STEP * Math.round(44 * (1 + (i % 2)) + 2 * noise));
    assert.equal(pollingOf(polled, STEP, 1).multimodal, true);
  });

  it("finds humps that lie elsewhere in each trial", () => {
    const trials = Array.from({ length: 20 }, (_, trial) =>
      sample((noise, i) => 1 + trial / 40 + (i % 2) / 2 + noise / 50),
    );
    const all = sorted(trials.flatMap((trial) => [...trial]));
    assert.deepEqual([pollingOf(all, 0, 1).multimodal, pollingOf(all, 0, 1, trials).multimodal], [false, true]);
  });

  it("depends on the seed and nothing else", () => {
    const [first, again, other] = [1, 1, 2].map((seed) => pollingOf(rounded, STEP, seed).dip);
    assert.equal(first, again);
    assert.notEqual(first, other);
  });
});
