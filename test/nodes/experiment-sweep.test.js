const assert = require("node:assert/strict");
const { readdirSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { virtualFlows, CATCH, caught, output } = require("../support/virtual-flow");

/** The test plays the part of the nodes that run each trial. */
function experiment({ kind = "simulated", rig = "pad", ...settings } = {}) {
  const factors = [
    { name: "gear", quick: "a=1, b=2", full: "a=1, b=2, c=3", sets: "simulate.audioMs", ask: "Plug in {level}." },
  ];
  return [
    {
      id: "sweep",
      type: "experiment-sweep",
      name: "Test",
      factors,
      values: [{ sets: "count", quick: "5", full: "50" }],
      fullTrials: 1,
      ...settings,
      wires: [["trial", "never"], [], ["stats"], ["progress"]],
    },
    { id: "never", type: "switch", property: "absent", rules: [{ t: "true" }], wires: [["capture"]] },
    { id: "capture", type: "audio-capture", action: "record", device: "rig" },
    { id: "rig", type: "audio-device", kind, rig },
    { id: "stats", type: "latency-stats", models: false, wires: [["out"]] },
    ...["trial", "progress", "out"].map((id) => ({ id, type: "helper" })),
    ...CATCH,
  ];
}

const trackWork = (flow) => flow.received("trial").at(-1);
const progress = (flow) => flow.received("progress").at(-1).payload;

async function answer(flow, times = 1, extra = {}) {
  for (let i = 0; i < times; i++) {
    const trial = trackWork(flow);
    await flow.advance(1000);
    await flow.send("sweep", {
      ...trial,
      payload: [trial.simulate.audioMs, trial.simulate.audioMs + Number(trial.factors.trial)],
      ...extra,
    });
  }
  await flow.finishWork();
}

const means = (flow) =>
  flow
    .received("out")
    .at(-1)
    .payload.groups.map(({ factors, n, mean }) => [factors.gear, n, mean]);

describe("experiment-sweep", () => {
  const load = virtualFlows();

  it("runs each trial in turn, with its progress, and then gives all the results", async () => {
    const flow = await load(experiment());
    await flow.send("sweep", { payload: Date.now(), title: "mine" });
    await answer(flow, 1);
    assert.deepEqual(
      [progress(flow).done, progress(flow).of, progress(flow).leftMs, trackWork(flow).count],
      [1, 4, 3000, 5],
    );
    await answer(flow, 3);
    assert.deepEqual(means(flow), [
      ["a", 4, 1.75],
      ["b", 4, 2.75],
    ]);
    const { title, payload } = flow.received("out")[0];
    assert.deepEqual([title, payload.simulated, flow.statuses.sweep], ["mine", true, "simulated: done"]);
  });

  it("runs the full size when asked", async () => {
    const flow = await load(experiment());
    await flow.send("sweep", { payload: "full" });
    assert.deepEqual([progress(flow).of, trackWork(flow).count], [3, 50]);
  });

  it("resumes after a restart, and begins afresh once it has finished", async () => {
    const first = await load(experiment());
    await first.send("sweep", {});
    await answer(first, 3);
    const flow = await load(experiment({ quickTrials: "2" }), { folder: first.folder });
    await flow.send("sweep", {});
    assert.deepEqual([progress(flow).resumed, trackWork(flow).factors], [3, { gear: "b", trial: "2" }]);
    await answer(flow);
    assert.deepEqual(means(flow), [
      ["a", 4, 1.75],
      ["b", 4, 2.75],
    ]);
    await flow.send("sweep", {});
    assert.equal(progress(flow).resumed, 0);
  });

  for (const [what, changed, msg] of [
    ["its rig has changed", { rig: "keyboard" }, {}],
    ["its rig has become real", { kind: "live" }, {}],
    ["its size has changed", {}, { size: "full" }],
    ["it is told to restart", {}, { payload: "restart" }],
  ]) {
    it(`does not resume when ${what}, and keeps the old run`, async () => {
      const first = await load(experiment());
      await first.send("sweep", {});
      await answer(first);
      const flow = await load(experiment(changed), { folder: first.folder });
      await flow.send("sweep", msg);
      assert.deepEqual([progress(flow).resumed, readdirSync(join(flow.folder, "experiments")).length], [0, 2]);
    });
  }

  it("waits for a person before each level, with real gear", async () => {
    const flow = await load(experiment({ kind: "live" }));
    await flow.send("sweep", {});
    assert.deepEqual(
      [progress(flow).state, progress(flow).text, trackWork(flow)],
      ["waiting", "Plug in a.", undefined],
    );
    await flow.send("sweep", { payload: "continue" });
    await answer(flow, 2);
    assert.deepEqual([progress(flow).text, flow.received("trial").length], ["Plug in b.", 2]);
  });

  for (const [what, interrupt, state] of [
    ["a cancel", () => ({ payload: "cancel" }), "cancelled"],
    ["a panic", () => ({ payload: "panic" }), "cancelled"],
    ["a trial's error", (trial) => ({ ...trial, error: { message: "The cable is out." } }), "failed"],
    [
      "a trial that nothing answered",
      (trial) => ({
        ...trial,
        payload: { type: "pairs", timeMs: [1], measures: { a: [null] }, counts: { b: { paired: 0 } } },
      }),
      "failed",
    ],
    ["a result that is no result", (trial) => ({ ...trial, payload: "text" }), "failed"],
  ]) {
    it(`stops at ${what}, ignores the late result, and carries on when started again`, async () => {
      const flow = await load(experiment());
      await flow.send("sweep", {});
      await answer(flow);
      const stale = trackWork(flow);
      await flow.send("sweep", interrupt(stale));
      assert.equal(progress(flow).state, state);
      await flow.send("sweep", {});
      await flow.send("sweep", { ...stale, payload: [999] });
      await answer(flow, 3);
      assert.deepEqual(means(flow), [
        ["a", 4, 1.75],
        ["b", 4, 2.75],
      ]);
    });
  }

  it("stops when a node of its trials is redeployed, and tells of its own errors", async () => {
    const nodes = experiment().map((node) =>
      ["capture", "catch"].includes(node.id) ? { ...node, wires: [["sweep"]] } : node,
    );
    const flow = await load(nodes);
    await flow.send("sweep", {});
    await flow.deploy(
      nodes.map((node) => (node.id === "capture" ? { ...node, durationMs: 1 } : node)),
      "nodes",
    );
    assert.equal(progress(flow).state, "cancelled");
    await flow.send("sweep", {});
    await flow.send("sweep", { ...trackWork(flow), payload: "text" });
    assert.match(flow.warnings.join(), /must come back as pairs/);
  });

  it("says in the results what was left out, and why", async () => {
    const flow = await load(experiment({ quickTrials: 1 }));
    await flow.send("sweep", {});
    await answer(flow, 1, { leftOut: "it is too quiet" });
    await answer(flow);
    assert.deepEqual(means(flow), [["b", 2, 2.5]]);
    assert.deepEqual(
      flow.received("out")[0].evidence.flatMap(({ warnings }) => warnings),
      ["Left out, because it is too quiet."],
    );
  });

  it("names a saved trial that is damaged or too new, and misreads neither", async () => {
    for (const [content, expected] of [
      ['{"version":1,', /trial-00001.json" is damaged/],
      ['{"version":2,"factors":{},"evidence":[]}', /newer version of Tutti/],
    ]) {
      const flow = await load(experiment({ quickTrials: 1 }));
      await flow.send("sweep", {});
      await answer(flow);
      const store = join(flow.folder, "experiments");
      writeFileSync(join(store, readdirSync(store)[0], "trial-00001.json"), content);
      await answer(flow);
      assert.match(caught(flow).join(), expected);
    }
  });

  it("names a simulated sound card as the cause when it is listening to a real device", async () => {
    for (const [kind, why] of [
      ["simulated", /^Silence/],
      ["serial", /^The sound card is simulated.*Silence/],
    ]) {
      const nodes = [...experiment(), ...output("robot", "drumbot", { kind })];
      nodes.find(({ id }) => id === "never").wires[0].push("robot");
      const flow = await load(nodes);
      await flow.send("sweep", { payload: "check" });
      if (!trackWork(flow)) await flow.send("sweep", { payload: "continue" });
      await flow.send("sweep", { ...trackWork(flow), error: { message: "Silence." } });
      assert.match(progress(flow).text, why);
    }
  });

  it("passes on a fault that several Catch nodes bring only once", async () => {
    const flow = await load(experiment());
    for (const waitMs of [0, 0, 1000]) {
      await flow.advance(waitMs);
      await flow.send("sweep", { error: { message: "Unplugged." } });
    }
    assert.deepEqual(flow.warnings, ["Unplugged.", "Unplugged."]);
  });
});
