const assert = require("node:assert/strict");
const { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { virtualFlows, CATCH } = require("../support/virtual-flow");

const FACTORS = [{ name: "gear", quick: "a, b", full: "a, b, c", ask: "Plug in {level}." }];

/** The test plays the part of the nodes that run each trial. */
function lab({ kind = "simulated", sweep, report } = {}) {
  const plan = { name: "Mine", factors: FACTORS, quickTrials: 1, fullTrials: 2, ...sweep };
  return [
    { id: "desk", type: "lab-desk", wires: [["page"]] },
    { id: "sweep", type: "experiment-sweep", ...plan, wires: [["trial", "never"], [], ["stats"], []] },
    { id: "second", type: "experiment-sweep", name: "Second", wires: [] },
    { id: "never", type: "switch", property: "absent", rules: [{ t: "true" }], wires: [["capture"]] },
    { id: "capture", type: "audio-capture", action: "record", device: "rig" },
    { id: "rig", type: "audio-device", kind, rig: "pad" },
    { id: "stats", type: "latency-stats", models: false, wires: [["report"]] },
    { id: "report", type: "latency-report", title: "My report", ...report },
    ...["trial", "page"].map((id) => ({ id, type: "helper" })),
    ...CATCH.map((node) =>
      node.type === "catch" ? { ...node, scope: ["stats", "report"], wires: [["sweep"]] } : node,
    ),
  ];
}

/** What a browser would now show. */
async function seen(flow) {
  await flow.finishWork();
  await flow.advance(200);
  await flow.finishWork();
  await flow.advance(200);
  const states = flow.received("page").map(({ payload }) => payload);
  const { activities, answers } = states.at(-1);
  const { catalogue } = states.findLast((state) => state.catalogue);
  return { ...catalogue, activity: activities.sweep, refusal: answers.at(-1)?.refusal };
}

async function ask(flow, action, more = {}) {
  await flow.send("desk", { payload: { action, experiment: "sweep", ticket: "t", ...more } });
  return seen(flow);
}

async function answer(flow, times = 1) {
  for (let i = 0; i < times; i++) await flow.send("sweep", { ...flow.received("trial").at(-1), payload: [1, 2, 4] });
  return seen(flow);
}

describe("lab-desk", () => {
  const load = virtualFlows();
  async function open(nodes = lab(), options = {}) {
    const flow = await load(nodes, options);
    await ask(flow, "hello");
    return flow;
  }

  it("runs an experiment, counts down its time, and lists its report", async () => {
    const flow = await open();
    await ask(flow, "run", { size: "full" });
    await flow.advance(1600);
    assert.equal((await answer(flow)).activity.leftMs, 5 * 2000);
    await flow.advance(3000);
    const { leftMs, elapsedMs } = (await ask(flow, "hello")).activity;
    assert.ok(elapsedMs > 5000);
    assert.equal(leftMs, 6 * 2000 - elapsedMs);
    const { activity, runs } = await answer(flow, 5);
    assert.deepEqual([activity.state, activity.run, runs.length], ["finished", runs[0].id, 1]);
    assert.deepEqual([runs[0].title, runs[0].simulated], ["My report", true]);
    assert.ok(!JSON.stringify(flow.received("page")).includes(flow.folder));
  });

  it("passes on nothing that a browser adds to a request", async () => {
    const flow = await open();
    const extras = { folder: "elsewhere", recordings: "/", takes: [{ files: ["a.wav"] }], title: "Other" };
    await flow.send("desk", { ...extras, payload: { action: "run", experiment: "sweep", size: "quick", ...extras } });
    assert.equal((await answer(flow, 2)).runs[0].title, "My report");
    assert.ok(!existsSync(join(flow.folder, "elsewhere")));
  });

  it("refuses what it does not know, and a second experiment while one runs", async () => {
    const flow = await open();
    assert.match((await ask(flow, "deploy")).refusal, /does not know that request/);
    assert.match((await ask(flow, "run", { size: "huge" })).refusal, /one of quick, full/);
    assert.match((await ask(flow, "check", { experiment: "capture" })).refusal, /no longer deployed/);
    assert.match((await ask(flow, "apply", { calibration: "../flows" })).refusal, /no such calibration/);
    assert.equal(flow.errors.length, 4);
    await flow.send("sweep", { payload: "from the editor" });
    assert.match((await ask(flow, "run", { experiment: "second", size: "quick" })).refusal, /"Mine" is running/);
  });

  it("takes one Continue for each change of cable, however many browsers click", async () => {
    const flow = await open(lab({ kind: "live" }));
    const { activity } = await ask(flow, "run", { size: "quick" });
    assert.deepEqual([activity.state, activity.text, activity.simulated], ["waiting", "Plug in a.", false]);
    await ask(flow, "continue", { done: 0 });
    await answer(flow);
    assert.equal((await ask(flow, "continue", { done: 0 })).activity.text, "Plug in b.");
    assert.equal((await ask(flow, "continue", { done: 1 })).activity.state, "running");
  });

  it("says which devices are still simulated, and warns that a simulator's jitter is made up", async () => {
    const wired = lab().map((node) => (node.id === "never" ? { ...node, wires: [["capture", "out"]] } : node));
    const port = { id: "port", type: "midi-port", kind: "serial", address: "robot" };
    const flow = await open([...wired, { id: "out", type: "midi-out", port: "port" }, port]);
    const { experiments, activity } = await ask(flow, "run", { size: "quick" });
    assert.deepEqual([experiments[0].simulatedParts, activity.simulated], [["sound card"], true]);
    for (const done of [0, 1]) await ask(flow, "continue", { done }).then(() => answer(flow));
    const [folder] = readdirSync(join(flow.folder, "reports"));
    const report = readFileSync(join(flow.folder, "reports", folder, "report.html"), "utf8");
    assert.match(report, /simulator made up this latency and its jitter.*Part of the set-up was simulated/s);
  });

  it("carries on with a cancelled run only when asked to", async () => {
    const flow = await open();
    await ask(flow, "run", { size: "full" });
    await answer(flow, 2);
    const { activity, experiments } = await ask(flow, "cancel");
    assert.deepEqual([activity.state, experiments[0].sizes[1].saved], ["cancelled", 2]);
    assert.equal((await ask(flow, "resume", { size: "full" })).activity.done, 2);
    await ask(flow, "cancel");
    assert.equal((await ask(flow, "run", { size: "full" })).activity.done, 0);
  });

  it("checks the levels with one trial, and keeps nothing", async () => {
    const flow = await open();
    await ask(flow, "check");
    await flow.send("capture", { durationMs: 1000 });
    await flow.finishWork();
    const { activity, runs } = await answer(flow);
    assert.deepEqual(
      [activity.state, activity.meters.map(({ state }) => state), runs],
      ["finished", ["good", "good", "good"], []],
    );
    assert.ok(!existsSync(join(flow.folder, "experiments")));
  });

  it("says why a report was not saved, and can make it after a restart with no trial repeated", async () => {
    const first = await open();
    const { folder } = first;
    await ask(first, "run", { size: "quick" });
    writeFileSync(join(folder, "reports"), "in the way");
    const { activity } = await answer(first, 2);
    assert.equal(activity.state, "failed");
    assert.match(activity.text, /^Cannot make a folder for the report in "reports"/);

    rmSync(join(folder, "reports"));
    const flow = await open(lab(), { folder });
    const { runs, experiments } = await ask(flow, "resume", { size: "quick" });
    assert.deepEqual([runs.length, flow.received("trial"), experiments[0].sizes[0].saved], [1, [], undefined]);
  });

  it("shows an error in a trial that no Catch node takes", async () => {
    const flow = await open();
    await ask(flow, "run", { size: "quick" });
    await flow.send("capture", { filename: "absent.wav" });
    assert.match((await seen(flow)).activity.trouble, /Cannot read .*absent\.wav/);
  });

  it("lists an experiment whose settings are wrong, with the reason", async () => {
    const flow = await open(lab({ sweep: { quickTrials: 0 } }));
    assert.match((await ask(flow, "run", { size: "quick" })).refusal, /in the editor\. Quick trials must be/);
  });

  it("follows a deploy, and finds an experiment in a subflow with its real device", async () => {
    const flow = await open();
    const inside = [
      { id: "sub", type: "subflow", name: "Sub", in: [], out: [] },
      { id: "inner", z: "sub", type: "experiment-sweep", name: "Inner", wires: [["record"]] },
      { id: "record", z: "sub", type: "audio-capture", action: "record", device: "card" },
      { id: "card", type: "audio-device", kind: "live" },
      { id: "instance", type: "subflow:sub" },
    ];
    await flow.deploy([...lab(), ...inside], "nodes");
    const { id, title, simulated, listens } = (await seen(flow)).experiments.at(-1);
    assert.deepEqual([id, title, simulated, listens], ["instance-inner", "Inner", false, true]);
  });

  it("lists the runs of a report node's own folder, and marks one that is damaged", async () => {
    const flow = await open(lab({ report: { folder: "mine" } }));
    await flow.send("sweep", {});
    await answer(flow, 2);
    const damaged = join(flow.folder, "mine", "2001-01-01 00.00.00 Old");
    mkdirSync(damaged);
    for (const file of ["report.html", "results.json"]) writeFileSync(join(damaged, file), '{"results":');
    const { runs } = await ask(flow, "hello");
    assert.equal(readdirSync(join(flow.folder, "mine")).length, 2);
    assert.deepEqual(
      runs.map(({ isDamaged }) => isDamaged),
      [undefined, true],
    );
  });
});
