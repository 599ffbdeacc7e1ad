const assert = require("node:assert/strict");
const { readdirSync, readFileSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { inRow, rig, through, tracks } = require("../support/lab");
const { virtualFlows, caught } = require("../support/virtual-flow");

const stats = (settings) => ({ id: "stats", type: "latency-stats", ...settings });
const report = (settings) => ({ id: "report", type: "latency-report", ...settings });
const read = (path) => readFileSync(path, "utf8");

describe("latency-report", () => {
  const load = virtualFlows();

  it("puts the verdict first, marks a missed response, and states every setting", async () => {
    const found = tracks(["tap", "fsr"], ["sound", "audio"]).map((track) => ({ ...track, threshold: 0.07 }));
    const flow = await load([
      ...inRow(
        { id: "capture", type: "audio-capture", action: "record", device: "rig" },
        { id: "find", type: "onset-extract", tracks: found },
        { id: "pair", type: "onset-pair", latestMs: 20, dropFirst: true, baselineMs: 0.25 },
        stats({ budget: "10ms" }),
        report(),
      ),
      rig("pad", { missPercent: 5 }),
    ]);
    const { payload } = await through(flow, "capture");
    const page = read(payload.report);
    const order = [
      "Simulated. Fail: 17 of 18 within",
      "<h2>Histograms",
      "<h2>Latency over time",
      "<h2>Waveforms",
      "<h2>Tables",
      "<h2>Methods",
    ];
    const places = order.map((text) => page.indexOf(text));
    assert.deepEqual(
      places,
      places.filter((place) => place > 0).toSorted((a, b) => a - b),
    );
    assert.match(page, /Event 10: &quot;sound&quot; is missing.*?class="fault"/s);
    for (const setting of [
      "above 0.07",
      "no later than 20 ms",
      "first event was dropped",
      "0.25 ms from each",
      "missPercent 5",
    ]) {
      assert.ok(page.slice(places.at(-1)).includes(setting), setting);
    }
    assert.doesNotMatch(page, /NaN|undefined|Infinity|<script|src=|href=|url\(/);
    assert.equal(JSON.parse(read(payload.results)).version, 1);
    for (const file of [payload.trials, payload.summary]) assert.match(read(file), /,simulated\n.*,true\n/);
  });

  it("keeps users' text as text, and inside its folder", async () => {
    const flow = await load(inRow(stats(), report({ title: "../../<b>x</b>", preface: "<i>mine</i>" })));
    const rows = [1, 2, 3, 4].map((latency) => ({ "<u>": latency > 2 ? "<img src=x>" : '=1+1"', latency }));
    const { payload } = await through(flow, "stats", { payload: rows });
    assert.doesNotMatch(read(payload.report), /<b>x|<i>|<u>|<img/);
    assert.match(read(payload.summary), /^"'=1\+1""",/m);
    assert.deepEqual(readdirSync(join(flow.folder, "reports")).length, 1);
  });

  for (const [what, values] of [
    ["one value", [5]],
    ["values that are all alike", [2, 2, 2, 2, 2]],
    ["nothing but misses", [null, null]],
    ["values far apart", [-1e9, 1e-9, 0, 1e12]],
  ]) {
    it(`draws ${what} with no broken figure`, async () => {
      const { payload } = await through(await load(inRow(stats(), report())), "stats", { payload: values });
      assert.doesNotMatch(read(payload.report), /NaN|undefined|Infinity|null/);
    });
  }

  it("stays small for many values", async () => {
    const values = Array.from({ length: 200_000 }, (_, i) => Math.sin(i * i));
    const { payload } = await through(await load(inRow(stats(), report())), "stats", { payload: values });
    assert.ok(read(payload.report).length < 400_000);
    assert.equal(read(payload.trials).split("\n").length, 200_002);
  });

  it("ranks the conditions if asked", async () => {
    const rows = Object.entries({ a: 9, b: 1, c: 5 }).flatMap(([patch, ms]) =>
      [ms, ms + 1].map((latency) => ({ patch, latency })),
    );
    const { payload } = await through(await load(inRow(stats(), report({ ranked: true }))), "stats", { payload: rows });
    const [, first] = read(payload.report).split("<tbody>");
    assert.deepEqual(
      [...first.matchAll(/<tr><td class="word">(\w)<.*?"number">(\d)/g)].map((found) => found[1] + found[2]),
      ["b1", "c2", "a3"],
    );
  });

  it("never saves one report over another, unless it is given the folder", async () => {
    const flow = await load(inRow(stats(), report()));
    const folders = [];
    for (const folder of [undefined, undefined, "here", "here"])
      folders.push((await through(flow, "stats", { payload: [1, 2], folder })).payload.folder);
    assert.equal(new Set(folders).size, 3);
    assert.deepEqual(readdirSync(folders[3]).sort(), [
      "onsets.json",
      "report.html",
      "results.json",
      "summary.csv",
      "trials.csv",
    ]);
  });

  it("tells Catch nodes of a wrong message and of a folder that cannot be written", async () => {
    const flow = await load(inRow(stats(), report()));
    writeFileSync(join(flow.folder, "file"), "");
    await through(flow, "report", { payload: [1, 2] });
    await through(flow, "stats", { payload: [1, 2], folder: "file/below" });
    assert.match(caught(flow).join("\n"), /must come from latency-stats.*\nCannot save the report in/);
  });
});
