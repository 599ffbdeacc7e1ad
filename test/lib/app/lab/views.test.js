const assert = require("node:assert/strict");
const { mkdirSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { comparisonOf } = require("../../../../dist/lib/app/lab/comparison");
const { meterOf } = require("../../../../dist/lib/app/lab/meters");
const { Runs } = require("../../../../dist/lib/app/lab/runs");
const { runSummaryOf } = require("../../../../dist/lib/app/lab/run-summary");
const { wiringNoteOf } = require("../../../../dist/lib/app/lab/wiring-note");
const { scratchFolder } = require("../../../support/scratch");

function run(means, simulated = false) {
  const groups = Object.entries(means).map(([gear, mean]) => ({
    ...{ measure: "total", unit: "ms", factors: { gear }, n: 3, missed: 0, mean, sd: 0.5, min: mean, max: mean },
    histogram: mean === null ? null : { from: mean - 1, width: 1, counts: [1, 2] },
  }));
  return {
    card: { simulated },
    takes: [],
    warnings: [],
    results: { groups, groupedBy: ["gear"], options: {}, simulated },
  };
}

const chartsOf = ({ sections }) => sections.flatMap(({ charts }) => charts);

describe("what the Lab page shows", () => {
  it("compares runs by condition, with no difference where one lacks it", () => {
    const summary = comparisonOf(run({ a: 2, b: 3, dead: null }), run({ b: 4.5, a: 1, c: 9, dead: 1 }, true));
    assert.deepEqual(
      summary.table.rows.map(([label, , a, b, difference]) => [label, a, b, difference]),
      [
        ["total, gear a", "2.000", "1.000", "-1.000"],
        ["total, gear b", "3.000", "4.500", "+1.500"],
        ["total, gear dead", "–", "1.000", "–"],
        ["total, gear c", "–", "9.000", "–"],
      ],
    );
    assert.deepEqual(
      chartsOf(summary).map((chart) => chart.includes("(B is simulated)") && !chart.includes("NaN")),
      [true, true, true],
    );
    assert.match(comparisonOf(run({ a: 1 }), run({ b: 1 })).warnings[0], /no condition in common/);
  });

  it("keeps names as text in every chart", () => {
    const named = run({ '"><script>': 1, b: 2 });
    const charts = [...chartsOf(runSummaryOf(named)), ...chartsOf(comparisonOf(named, named))].join();
    assert.ok(charts.includes("&lt;script&gt;") && !charts.includes("<script"));
  });

  it("gives only a listed run's own files, and does not misread a newer format", async () => {
    const [runs, store] = [new Runs(), scratchFolder()];
    mkdirSync(join(store, "one"));
    for (const file of ["report.html", "results.json"]) writeFileSync(join(store, "one", file), '{"version":99}');
    const [{ id, verdict }] = (await runs.list([store, store])).runs;
    assert.match(verdict.text, /newer version/);
    assert.equal(runs.file(id, "trials.csv").path, join(store, "one", "trials.csv"));
    assert.throws(() => runs.file(id, "../one/report.html"), /no such file/);
    assert.throws(() => runs.file("one", "report.html"), /no such run/);
  });

  it("takes the wiring from the comment in the experiment's own group, as plain text", () => {
    const comment = (more) => ({ type: "comment", z: "tab", x: 0, name: "What to plug in where", ...more });
    const configs = [
      comment({ y: 90, g: "other", info: "- Not this." }),
      comment({ y: 900, g: "mine", info: "- A **cable**\n  to `IN`.\n2. A [mic](x).\n\nThen play." }),
    ];
    const sweep = { z: "tab", x: 0, y: 100 };
    assert.deepEqual(wiringNoteOf({ ...sweep, g: "mine" }, configs), {
      steps: ["A cable to IN.", "A mic."],
      remarks: ["Then play."],
    });
    assert.deepEqual(wiringNoteOf(sweep, configs).steps, ["Not this."]);
    assert.deepEqual(wiringNoteOf({ ...sweep, z: "bare" }, configs), { steps: [], remarks: [] });
  });

  it("judges a level by its peak, and by the whole take when there is one", () => {
    const meters = [meterOf(1), meterOf(0.5), meterOf(0.005), meterOf(0.5, { content: "noise" })];
    assert.deepEqual(
      meters.map(({ peakDb, state }) => `${peakDb} ${state}`),
      ["0 clipped", "-6 good", "-46 quiet", "-6 noise"],
    );
  });
});
