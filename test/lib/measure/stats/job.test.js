const assert = require("node:assert/strict");
const { sum, upTo } = require("../../../../dist/lib/base/numbers");
const { analyseInputs } = require("../../../../dist/lib/measure/stats/job");
const { pack } = require("../../../../dist/lib/measure/table/input");
const { fc } = require("../../../support/property");
const { analysed, assertFinite, OPTIONS, resultsOf } = require("../../../support/statistics");

const BUDGET = { limitMs: 10, jitterMs: 1, sharePercent: 100 };

function assertExplained(results) {
  assertFinite(results);
  for (const group of results.groups) {
    for (const [key, value] of Object.entries(group)) if (value === null) assert.ok(group.reasons[key], key);
    assert.equal(sum(group.histogram?.counts ?? []), group.n);
  }
}

describe("an analysis", () => {
  const AWKWARD = {
    "no values": [],
    "a header alone": "device,trial,latency\n",
    "one value": [1],
    "no variance": upTo(50).fill(2),
    "only misses": [null, null],
    "the largest values": [1e12, -1e12, 1e12, 0],
    "the smallest values": [5e-324, 1e-300, 0, 0],
    "impossible times": "time (s),latency\n1e300,1\n-1e300,2\n0,4",
  };
  for (const [name, payload] of Object.entries(AWKWARD)) {
    it(`gives figures or reasons for ${name}`, async () =>
      assertExplained(await resultsOf(payload, { budget: BUDGET })));
  }

  it("gives figures or reasons for any small experiment", async () => {
    const level = (max) => fc.integer({ min: 0, max });
    const value = fc.oneof(level(2), fc.constant(null), fc.double({ min: -1e12, max: 1e12, noNaN: true }));
    const values = fc.constantFrom(value, level(1), level(1000));
    const rows = values.chain((latency) =>
      fc.array(fc.record({ trial: level(3), device: level(1), baud: level(1), latency }), {
        maxLength: 30,
        size: "max",
      }),
    );
    const resolution = fc.constantFrom(undefined, 0, 1e-320, 1, 3.6e6);
    const property = fc.asyncProperty(rows, resolution, async (payload, resolutionMs) =>
      assertExplained(await resultsOf(payload, { budget: BUDGET, resolutionMs })),
    );
    await fc.assert(property, { seed: 2024, numRuns: 200 });
  });

  it("refuses a value too large to be a latency", async () => {
    await assert.rejects(resultsOf([1, 1e200]), /Value 2 is 1e\+200, which is no latency/);
    await assert.rejects(resultsOf(-Infinity), /no latency/);
  });

  it("groups by a factor that the sender names, whatever it is called", async () => {
    assert.deepEqual((await resultsOf([1], { factors: { note: "60", delay: "5" } })).groupedBy, ["note", "delay"]);
  });

  it("does not hand back a column of IDs", async () => {
    const rows = upTo(2001).map((i) => ({ serial: `s${i}`, latency: i }));
    const { table, results } = await analysed(rows);
    assert.deepEqual(table.factors[0].levels, [""]);
    assert.match(results.notes[0], /Not grouped by "serial"/);
  });

  it("refuses only the input that takes a stream past a limit", async () => {
    const payloads = [{ id: "a", latency: 1 }, upTo(2001).map((id) => ({ id, latency: 5 })), { id: "a", latency: 3 }];
    const inputs = await Promise.all(payloads.map(async (one) => ({ packed: await pack(one), factors: {} })));
    const job = { inputs, reading: { valueColumns: [], decimal: "auto" }, options: { ...OPTIONS, groupBy: ["id"] } };
    const { problems, analysed: all } = await analyseInputs(job, () => {});
    assert.deepEqual(problems.map(Boolean), [false, true, false]);
    assert.match(problems[1], /more than 2000 groups/);
    assert.deepEqual([...all.table.values], [1, 3]);
  });
});
