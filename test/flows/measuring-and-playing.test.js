/** The Show, the ensemble and the calibration share their ports. */
const assert = require("node:assert/strict");
const { setTimeout: sleep } = require("node:timers/promises");
const { pendingWorkCount } = require("../../dist/lib/base/jobs/pending-work");
const { builtTabs } = require("../support/show");
const { virtualFlows } = require("../support/virtual-flow");

describe("a measurement, beside the show", () => {
  const load = virtualFlows();

  async function start() {
    const nodes = builtTabs("ensemble", "show", "calibrate")
      .map((node) => (node.type === "ui-template" ? { ...node, type: "helper", wires: [] } : node))
      .filter(({ type }) => !type.startsWith("ui-") && type !== "catch");
    const id = (name) => nodes.find((node) => node.name === name && node.type !== "inject").id;
    nodes.find(({ type }) => type === "audio-device").parameters.sampleRate = 8000;
    nodes.find(({ name }) => name === "Device latency").values[0].quick = "8";
    const flow = await load(nodes);
    const sweep = id("Device latency");
    const state = () => flow.received(id("Show page")).findLast(({ payload }) => payload.state).payload.state;
    const isPlaying = () => flow.statuses[id("Play notes")]?.startsWith("playing");
    async function tell(name, msg, waitMs = 300) {
      await flow.send(id(name), msg);
      await flow.advance(waitMs);
    }
    async function runUntil(isDone) {
      for (let seconds = 0; !isDone(); seconds++) {
        assert.ok(seconds < 200, [...flow.errors, ...flow.warnings].join("\n"));
        await flow.advance(500);
        while (pendingWorkCount() > 0 && !isPlaying()) await sleep(2).then(() => flow.settle());
      }
    }
    const measuring = () => runUntil(isPlaying);
    const finished = () => runUntil(() => /done/.test(flow.statuses[sweep]));
    return { flow, nodes, id, sweep, state, tell, measuring, finished };
  }

  it("asks, stops the show, has the ports to itself, and gives them back", async () => {
    const { flow, sweep, state, tell, measuring, finished } = await start();
    await tell("Show", { topic: "play" }, 8000);
    for (const payload of ["start", "start"]) await tell("Device latency", { payload });
    assert.deepEqual([flow.statuses[sweep], state().phase], ["waiting for you", "playing"]);

    await tell("Device latency", { payload: "continue" });
    const { phase, measuring: loan, position } = state();
    assert.deepEqual([phase, loan], ["paused", { title: "Device latency", resumes: true }]);
    const [before, lastOfShowMs] = [flow.strikes("drumbot").length, flow.strikes("drumbot").at(-1).soundsAtMs];
    await measuring();
    assert.ok(flow.clock.nowMs() > lastOfShowMs + 500);

    await tell("Show", { topic: "play" });
    await tell("Song", { payload: "play" });
    await tell("String moves", { payload: "start" });
    await tell("Drums out", { payload: [0x99, 36, 100] });
    assert.equal(flow.errors.filter((text) => text.startsWith('"Device latency" is measuring')).length, 3);
    assert.match(flow.warnings.join(), /is measuring "drumbot", so notes are not sent/);

    await finished();
    const sent = flow.strikes("drumbot").slice(before);
    assert.equal(new Set(sent.map(({ bytes }) => String(bytes))).size, 1, "only the test's own note was played");
    await flow.advance(100);
    assert.deepEqual(
      [state().phase, state().measuring, state().position.fromMs],
      ["playing", undefined, position.songMs],
    );
  });

  for (const [title, act, phase] of [
    ["a cancel", ({ tell }) => tell("Device latency", { payload: "cancel" }), "playing"],
    ["a panic", ({ tell }) => tell("Song", { payload: "panic" }), "stopped"],
    ["Stop", ({ tell, finished }) => tell("Show", { topic: "stop" }).then(finished), "stopped"],
  ]) {
    it(`leaves the show ${phase} after ${title}`, async () => {
      const bench = await start();
      await bench.tell("Show", { topic: "play" }, 3000);
      await bench.tell("Device latency", { interrupt: true });
      await bench.measuring();
      await act(bench);
      await bench.flow.advance(100);
      assert.deepEqual([bench.state().phase, bench.state().measuring], [phase, undefined]);
    });
  }

  it("pauses a song too, and refuses test notes that no experiment has asked for", async () => {
    const { flow, id, tell, measuring } = await start();
    await tell("Song", { payload: "play" }, 3000);
    await tell("Play moves", {});
    assert.match(flow.errors.join(), /"Song" is playing on the same port/);
    await tell("Device latency", { interrupt: true });
    await measuring();
    assert.match(flow.statuses[id("Song")], /^paused at 0:0[23]/);
    await tell("Device latency", { payload: "cancel" }, 1000);
    assert.match(flow.statuses[id("Song")], /^0:0\d \//);
  });
});
