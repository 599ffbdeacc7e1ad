const assert = require("node:assert/strict");
const Papa = require("papaparse");
const { summaryCsv, trialsCsv } = require("../../../../dist/lib/measure/report/csv");
const { fc } = require("../../../support/property");
const { analysed, experiment, resultsOf } = require("../../../support/statistics");

const trialsOf = ({ table, results }) => [...trialsCsv(table, results)].join("");
const cellsIn = (text) => Papa.parse(text.trimEnd(), { delimiter: "," }).data;

async function assertReadsBack(payload, options) {
  const first = await analysed(payload, options);
  assert.deepEqual(await resultsOf(Buffer.from(trialsOf(first))), first.results);
}

describe("trials.csv", () => {
  it("has a row for each event, with an empty cell for a miss", async () => {
    const pairs = { type: "pairs", firstEvent: 2, timeMs: [10, 20], measures: { total: [-1.5, null] } };
    assert.equal(
      trialsOf(await analysed(pairs, { factors: { device: "a" }, simulated: true })),
      "device,event,timeMs,measure,latency,simulated\na,2,10,total,-1.5,true\na,3,20,total,,true\n",
    );
  });

  it("reads back to the same results, to the last digit", async () => {
    await assertReadsBack(experiment().map((row, i) => ({ ...row, latency: i % 9 ? row.latency / 3 : null })));
    const measures = { total: [1 / 3, null, 0.7, 1e-7], "extra (samples)": [3, null, 5, 4] };
    await assertReadsBack({ type: "pairs", firstEvent: 1, timeMs: [0.1, 1 / 7, 2, 3], measures }, { simulated: true });
  });

  it("reads back whatever the factors and their levels are called", async () => {
    const name = fc.constantFrom(
      "device",
      "latency",
      "event",
      "time",
      "note",
      "delay (ms)",
      "simulated",
      "=x",
      "2",
      "a;b",
    );
    const piece = fc.constantFrom(..."=+-@'\",;#\n1a ", "total", "NA", "```");
    const level = fc.array(piece, { maxLength: 5 }).map((pieces) => pieces.join("").trim());
    const property = fc.asyncProperty(name, level, (key, text) =>
      assertReadsBack([1, 2.5, null], { factors: { [key]: text } }),
    );
    await fc.assert(property, { seed: 2024, numRuns: 300 });
  });

  it("keeps a formula as text, as summary.csv does, and leaves numbers alone", async () => {
    const both = await analysed([-1], { factors: { "=a": "=1+1", b: "@x", c: "-2+3", d: "-12.5", e: "=x\ny" } });
    for (const text of [trialsOf(both), summaryCsv(both.results)]) {
      const [header, row] = cellsIn(text);
      assert.deepEqual([header[0], ...row.slice(0, 5)], ["'=a", "'=1+1", "'@x", "'-2+3", "-12.5", "'=x\ny"]);
      assert.ok(row.includes("-1"));
    }
  });
});

describe("summary.csv", () => {
  it("has the factors, then measure, n, mean, sd, min and max", async () => {
    const rows = cellsIn(summaryCsv(await resultsOf("device,latency\na,1\na,2\na,3\nb,5\n")));
    assert.deepEqual(
      rows.map((row) => row.slice(0, 7).join()),
      ["device,measure,n,mean,sd,min,max", "a,latency,3,2,1,1,3", "b,latency,1,5,,5,5"],
    );
  });

  it("has no two columns of one name", async () => {
    const [header] = cellsIn(summaryCsv(await resultsOf([1], { factors: { n: "4" } })));
    assert.deepEqual(header.slice(0, 3), ["n (factor)", "measure", "n"]);
  });
});
