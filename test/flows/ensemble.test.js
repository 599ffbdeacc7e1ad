const assert = require("node:assert/strict");
const { ensemble, playStraddle } = require("../support/ensemble");
const { near, songFile, stuckNotes } = require("../support/midi");
const { virtualFlows } = require("../support/virtual-flow");

describe("the ensemble flow", () => {
  const load = virtualFlows();
  const { nodes, id } = ensemble((find) => {
    // The synth's cable gets another spelling, which tells its wire from the keyboard's.
    find("Synth port").address = "Loopback";
  });
  const click = (flow, name) => flow.send(id(name), {});
  const sent = (flow) => ["mechbass", "drumbot", "Loopback"].map((address) => flow.bytes(address).length);

  it("plays the demo on one click, with no warning, and says how far apart the robots were", async () => {
    const flow = await load(nodes);
    await click(flow, "Play");
    await flow.advance(35_000);
    const [{ payload, summary }] = flow.received(id("Verdict"));
    assert.match(payload, /^Simulated: \d\.\d ms apart on average/);
    assert.equal(summary.notes, flow.node(id("MechBass")).counts.played);
    assert.deepEqual([flow.warnings, flow.errors, flow.received(id("Problem"))], [[], [], []]);
    near(flow.wires.Loopback.find(({ bytes }) => bytes[0] >> 4 === 9).atMs, flow.strikes("drumbot")[0].soundsAtMs);
  });

  it("keeps the straddle pattern within 1 ms", async () => {
    const { gapsMs, verdict } = await playStraddle(load);
    assert.equal(gapsMs.length, 27);
    for (const gapMs of gapsMs) near(gapMs, 0, 1);
    assert.equal(verdict.summary.withinTolerance, 27);
  });

  it("misses the straddle pattern by 1.5 to 2 s with compensation off", async () => {
    const { gapsMs, verdict } = await playStraddle(load, { compensate: false });
    assert.equal(gapsMs.length, 27);
    for (const gapMs of gapsMs) near(gapMs, -1750, 250);
    assert.equal(verdict.summary.withinTolerance, 0);
  });

  it("plays live notes together on all three instruments", async () => {
    const flow = await load(nodes.map((node) => (node.address === "mechbass" ? { ...node, scatterMs: 0 } : node)));
    flow.lines.loopback.data([0x90, 50, 100, 0x99, 38, 100, 0x92, 60, 100]);
    await flow.settle();
    await flow.advance(3000);
    const timesMs = [
      flow.strikes("mechbass")[0].soundsAtMs,
      flow.strikes("drumbot")[0].soundsAtMs,
      flow.wires.Loopback[0].atMs,
    ];
    for (const atMs of timesMs) near(atMs - flow.startMs, 1970);
  });

  it("rescues a riff that is too fast for the bass, and ends it on time", async () => {
    const riff = Array.from({ length: 80 }, (_, n) => [
      [n * 125, 0x90, n % 2 ? 31 : 28, 100],
      [n * 125 + 100, 0x80, n % 2 ? 31 : 28, 0],
    ]);
    const flow = await load(nodes);
    await flow.send(id("Song"), { payload: songFile(riff.flat()) });
    await flow.advance(30_000);
    assert.equal(flow.strikes("mechbass").length, 80);
    near(flow.strikes("mechbass").at(-1).soundsAtMs - flow.startMs, 150 + 79 * 125 + 1970, 15);
  });

  it("rehearses the player's song with the band, and moves no robot", async () => {
    const flow = await load(nodes);
    await click(flow, "Rehearse");
    await flow.finishWork();
    const [{ payload, rehearsal }] = flow.received(id("Findings"));
    assert.match(payload, /Carriage Return.*as written.*MechBass: 67 notes.*DrumBot.*Synth/s);
    assert.deepEqual([rehearsal.verdict, sent(flow)], ["good", [0, 0, 0]]);
  });

  it("plays a bass note on Try a key", async () => {
    const flow = await load(nodes);
    await click(flow, "Try a key");
    await flow.advance(3000);
    assert.deepEqual(flow.bytes("mechbass"), [[0x90, 45, 100]]);
  });

  it("keeps the robots together over a pause", async () => {
    const flow = await load(nodes);
    for (const [name, waitMs] of [
      ["Play", 3050],
      ["Pause", 1000],
      ["Play", 3000],
      ["Pause", 6000],
    ]) {
      await click(flow, name);
      await flow.advance(waitMs);
    }
    assert.ok(flow.received(id("Verdict"))[0].summary.meanApartMs < 5);
    assert.deepEqual(stuckNotes([...flow.bytes("mechbass"), ...flow.bytes("Loopback")]), []);
  });

  const changed = (name, change) => nodes.map((node) => (node.id === id(name) ? { ...node, ...change } : node));
  const endings = {
    Stop: (flow) => click(flow, "Stop"),
    PANIC: (flow) => click(flow, "PANIC"),
    "a full deploy": (flow) => flow.deploy(nodes, "full"),
    "a deploy of the changed flow": (flow) => flow.deploy(changed("Song", { name: "x" }), "flows"),
    "a deploy of the changed player": (flow) => flow.deploy(changed("Song", { loop: true }), "nodes"),
    "taking the player off the band": (flow) => flow.deploy(changed("Song", { toBand: false }), "nodes"),
    "a stop while notes are between nodes": (flow) => {
      flow.clock.advance(600);
      flow.node(id("Song")).receive({ payload: "stop" });
      return flow.settle();
    },
  };
  for (const [name, end] of Object.entries(endings)) {
    it(`leaves nothing sounding or queued after ${name}`, async () => {
      const flow = await load(nodes);
      await click(flow, "Play");
      await flow.advance(4550);
      assert.ok(flow.devices.mechbass.ringing && stuckNotes(flow.bytes("Loopback")).length > 0);
      await end(flow);
      assert.equal(flow.devices.mechbass.ringing, false);
      assert.deepEqual(stuckNotes(flow.bytes("Loopback")), []);
      assert.equal(flow.engine.queue.size, 0);
      assert.ok(
        flow.bytes("drumbot").every(([status]) => status >> 4 !== 8),
        "DrumBot takes no note-offs",
      );
      const before = sent(flow);
      await flow.advance(10_000);
      assert.deepEqual(sent(flow), before);
    });
  }

  it("plays on undisturbed through a deploy of the idle keyboard", async () => {
    const play = async (midSong) => {
      const flow = await load(nodes);
      await click(flow, "Play");
      await flow.advance(4550);
      await midSong(flow);
      await flow.advance(4000);
      return structuredClone(flow.wires);
    };
    assert.deepEqual(
      await play((flow) => flow.deploy(changed("Keyboard", { name: "x" }), "nodes")),
      await play(() => {}),
    );
  });

  it("ends a held key when a foreign node on its path is redeployed", async () => {
    const flow = await load(nodes);
    flow.lines.loopback.data([0x90, 45, 100]);
    await flow.settle();
    await flow.advance(2500);
    await flow.deploy(changed("Channels", { property: "topic" }), "nodes");
    assert.deepEqual(flow.bytes("mechbass"), [
      [0x90, 45, 100],
      [0x80, 45, 0],
    ]);
  });

  it("plays on when one robot's port is missing", async () => {
    const flow = await load(nodes, { missing: ["mechbass"] });
    await click(flow, "Play");
    await flow.advance(4000);
    assert.match(flow.received(id("Problem"))[0].error.message, /"mechbass" does not exist/);
    assert.ok(flow.strikes("drumbot").length > 10);
  });
});
