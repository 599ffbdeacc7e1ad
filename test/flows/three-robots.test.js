const assert = require("node:assert/strict");
const { near, songFile, stuckNotes } = require("../support/midi");
const { virtualFlows } = require("../support/virtual-flow");

const OPEN_NOTES = [63, 58, 54, 49, 44, 39];
const STRINGS = OPEN_NOTES.map((_, index) => `talos-${index + 1}`);

describe("the three-robot example", () => {
  const load = virtualFlows();
  const nodes = require("../../examples/three-robots.json").map((node) =>
    node.address ? { ...node, scatterMs: 0 } : node,
  );
  const id = (name) => nodes.find((node) => node.name === name).id;

  it("sounds a chord on six ports together with the bass and a drum, each after its controller", async () => {
    const chord = OPEN_NOTES.map((note, index) => note + [7, 4, 3, 4, 4, 2][index]);
    const rows = [
      [0, 0xc1, 33],
      [500, 0xb0, 23, 90],
      [500, 0x91, 40, 100],
      [500, 0x99, 38, 100],
      ...chord.map((note) => [500, 0x90, note, 100]),
      [900, 0xff, 1, 0],
    ];
    const flow = await load(nodes);
    await flow.send(id("Song"), { payload: songFile(rows) });
    await flow.advance(4000);
    for (const [n, address] of STRINGS.entries()) {
      assert.deepEqual(flow.bytes(address), [
        [0xb0 + n, 23, 90],
        [0x90 + n, chord[n], 100],
        [0x80 + n, chord[n], 0],
      ]);
    }
    for (const address of [...STRINGS, "mechbass", "drumbot"])
      near(flow.strikes(address)[0].soundsAtMs - flow.startMs, 150 + 500 + 1970);
  });

  it("sends Azure Talos even notes evenly, whatever the move, and ends each with velocity 0", async () => {
    const notes = [66, 70, 67, 67, 70, 66];
    const rows = notes.flatMap((note, i) => [
      [200 * i, 0x90, note, 100],
      [200 * i + 150, 0x80, note, 64],
    ]);
    const flow = await load(nodes);
    await flow.send(id("Song"), { payload: songFile(rows), bassChannel: 2 });
    await flow.advance(4000);
    assert.deepEqual(
      flow.bytes("talos-1").filter(([status]) => status < 0xa0),
      notes.flatMap((note) => [
        [0x90, note, 100],
        [0x80, note, 0],
      ]),
    );
    for (const [i, { soundsAtMs }] of flow.strikes("talos-1").entries())
      near(soundsAtMs - flow.startMs, 150 + 1970 + 200 * i);
  });

  it("plays the whole demo with no note lost", async () => {
    const flow = await load(nodes);
    await flow.send(id("Play"), {});
    await flow.advance(35_000);
    assert.equal(STRINGS.flatMap((address) => flow.strikes(address)).length, 70);
    assert.deepEqual(flow.errors, []);
  });

  it("silences all six strings on Stop", async () => {
    const flow = await load(nodes);
    const sounding = () => STRINGS.flatMap((address) => stuckNotes(flow.bytes(address)));
    await flow.send(id("Play"), {});
    await flow.advance(2300);
    assert.equal(sounding().length, 3);
    await flow.send(id("Stop"), {});
    assert.deepEqual([sounding(), flow.engine.queue.size], [[], 0]);
  });

  it("has simulated strings that ignore the channel, and notes outside their eight", async () => {
    const { devices } = await load(nodes);
    const sounds = (note) => devices["talos-2"].receive([0x9b, note, 100], 0).soundsAtMs !== undefined;
    assert.deepEqual([57, 58, 65, 66].map(sounds), [false, true, true, false]);
  });
});
