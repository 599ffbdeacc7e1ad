const assert = require("node:assert/strict");
const { writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { everyMove, tidyCsv } = require("../support/calibration");
const { near } = require("../support/midi");
const { virtualFlows, output, CATCH, caught } = require("../support/virtual-flow");

const LONGEST_MS = 406.17;

const robot = (id, port, settings = {}) => [
  { id, type: "mechbass-dispatch", ...settings, wires: [[`${id}-out`]] },
  ...output(`${id}-out`, port.address, port),
];
const NODES = [
  { id: "fit", type: "calibration-fit", wires: [["fitted"]] },
  { id: "apply", type: "calibration-apply", wires: [["list"]] },
  { id: "fitted", type: "helper" },
  { id: "list", type: "helper" },
  ...robot("sim", { address: "mechbass", scatterMs: 0 }),
  ...robot("real", { kind: "serial", address: "/dev/bass" }),
  ...robot("talos", { address: "talos-1" }, { profile: "talos" }),
  ...CATCH,
];

async function fit(flow, stretch, simulated = false) {
  await flow.send("fit", { payload: tidyCsv(everyMove(1, 0, (ms) => stretch * ms).slice(0, 14)), simulated });
  await flow.finishWork();
  return flow.received("fitted").at(-1).calibration;
}

/** How much longer than on the built-in MechBass each dispatcher's latency is. */
const stretches = (flow) =>
  ["sim", "real"].map((id) => Number((flow.services.latencies.into(`${id}-out`).latencyMs / LONGEST_MS).toFixed(2)));

describe("applying a calibration", () => {
  const load = virtualFlows();

  it("changes nothing until then, holds after a restart, and is undone step by step", async () => {
    let flow = await load(NODES);
    const first = await fit(flow, 1.1);
    await fit(flow, 1.2);
    assert.deepEqual(stretches(flow), [1, 1]);
    await flow.send("apply", { topic: "apply", payload: first.id });
    assert.deepEqual(stretches(flow), [1.1, 1.1]);
    await flow.send("apply", { payload: "apply" });
    assert.deepEqual(
      flow
        .received("list")
        .at(-1)
        .payload.map(({ applied }) => applied),
      [true, false],
    );
    assert.equal(flow.statuses.talos, "uncalibrated");

    flow = await load(NODES, { folder: flow.folder });
    assert.deepEqual(stretches(flow), [1.2, 1.2]);
    await flow.send("apply", { payload: "undo" });
    assert.deepEqual(stretches(flow), [1.1, 1.1]);
    await flow.send("apply", { payload: "undo" });
    assert.deepEqual([stretches(flow), flow.errors, flow.warnings], [[1, 1], [], []]);
  });

  it("keeps a simulated one from a real robot, also when a port becomes real later", async () => {
    const flow = await load(NODES);
    for (const [stretch, simulated] of [
      [1.1, false],
      [1.3, true],
    ]) {
      await fit(flow, stretch, simulated);
      await flow.send("apply", { payload: "apply" });
    }
    assert.deepEqual(stretches(flow), [1.3, 1.1]);
    assert.match(flow.warnings.join(), /simulated calibration of MechBass is not used here/);
    await flow.deploy(
      NODES.map((node) => (node.id === "sim-out-port" ? { ...node, kind: "serial" } : node)),
      "nodes",
    );
    assert.deepEqual(stretches(flow), [1.1, 1.1]);
  });

  it("leaves the simulated robot as it was, while a port can load the file on purpose", async () => {
    const moveMs = async (flow) => {
      await flow.send("sim-out", { payload: [0x90, 56, 100] });
      await flow.advance(10);
      const { atMs, soundsAtMs } = flow.strikes("mechbass").at(-1);
      return soundsAtMs - atMs;
    };
    let flow = await load(NODES);
    const { path } = await fit(flow, 1.3, true);
    await flow.send("apply", { payload: "apply" });
    flow = await load(NODES, { folder: flow.folder });
    near(await moveMs(flow), LONGEST_MS, 0.01);
    flow = await load(robot("sim", { address: "mechbass", scatterMs: 0, profile: path }));
    near(await moveMs(flow), 1.3 * LONGEST_MS, 0.01);
    flow = await load(robot("real", { kind: "serial", address: "/dev/bass" }, { profile: path }));
    assert.match(flow.warnings.join(), /will be wrong for a real robot/);
  });

  it("tells Catch nodes what cannot be done", async () => {
    const flow = await load(NODES);
    for (const msg of [
      { payload: "apply" },
      { payload: "undo" },
      { topic: "apply", payload: "../flows" },
      { payload: 1 },
    ])
      await flow.send("apply", msg);
    for (const payload of ["import", { a: 1 }]) {
      await flow.send("fit", { payload });
      await flow.finishWork();
    }
    const expected = [
      /no calibration yet/,
      /nothing to undo/,
      /no calibration called "..\/flows"/,
      /Send "apply"/,
      /moves.csv": there is no such file/,
      /must be measured moves/,
    ];
    expected.forEach((pattern, index) => assert.match(caught(flow)[index], pattern));
  });

  it("plays on by the instrument's own times if the list is from a newer Tutti, and says so", async () => {
    let flow = await load(NODES);
    await fit(flow, 1.2);
    writeFileSync(
      join(flow.folder, "calibrations", "applied.json"),
      '{"format":"tutti-applied-calibrations","version":2,"applied":[]}',
    );
    flow = await load(NODES, { folder: flow.folder });
    assert.deepEqual(stretches(flow), [1, 1]);
    assert.match(caught(flow)[0], /No calibration is used.*newer version/);
  });
});
