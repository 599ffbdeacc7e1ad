const assert = require("node:assert/strict");
const { chainOf, keyed } = require("../support/band");
const { near, songFile, stuckNotes } = require("../support/midi");
const { line } = require("../support/songs");
const { virtualFlows } = require("../support/virtual-flow");

const eight = (channel, note) => line(channel, Array(8).fill(note), { everyMs: 1000, lastsMs: 300 });
const SONG = songFile([[0, 0xc0, 9], [0, 0xc1, 33], ...eight(1, 84), ...eight(2, 40), ...eight(10, 38)]);
const members = (...names) => names.flatMap((name) => chainOf(name, keyed(name), name));

describe("a player that plays the band", () => {
  const load = virtualFlows();
  const TAB = [
    { id: "player", type: "midi-player", toBand: true, wires: [["wired"], []] },
    { id: "rehearse", type: "rehearse", wires: [["findings"]] },
    { id: "wired", type: "helper" },
    { id: "findings", type: "helper" },
  ];
  const struck = (flow, address) =>
    flow.bytes(address).flatMap(([status, note, velocity]) => (status >> 4 === 9 && velocity ? note : []));

  it("gives the parts out by fit, to its own band only, and sends no note by its output", async () => {
    const other = chainOf("other", undefined, "loopback");
    other[0].band = "foyer";
    const flow = await load([...TAB, ...members("glockenspiel", "piano", "drum-box"), ...other]);
    await flow.send("player", { payload: SONG });
    await flow.advance(10_000);
    assert.deepEqual(
      ["glockenspiel", "piano", "drum-box"].map((address) => struck(flow, address)),
      [84, 40, 38].map((note) => Array(8).fill(note)),
    );
    assert.deepEqual([flow.bytes("loopback"), flow.received("wired"), flow.errors], [[], [], []]);
  });

  it("gives a chosen drum part to a drum box, and nothing else", async () => {
    const flow = await load([...TAB, ...members("drum-box")]);
    await flow.send("player", { payload: songFile([...eight(3, 36), ...eight(10, 38)]), drumChannel: 3 });
    await flow.advance(10_000);
    assert.deepEqual(struck(flow, "drum-box"), Array(8).fill(36));
  });

  for (const state of ["playing", "paused"]) {
    it(`keeps its place, and gives the parts out again, when a member leaves while it is ${state}`, async () => {
      const flow = await load([...TAB, ...members("glockenspiel", "piano")]);
      await flow.send("player", { payload: SONG });
      await flow.advance(3700);
      if (state === "paused") await flow.send("player", { payload: "pause" });
      await flow.deploy([...TAB, ...members("piano")], "nodes");
      if (state === "paused") await flow.send("player", { payload: "play" });
      await flow.advance(10_000);
      assert.deepEqual(
        [40, 84].map((note) => struck(flow, "piano").filter((other) => other === note).length),
        [8, 4],
      );
      assert.deepEqual([stuckNotes(flow.bytes("piano")), flow.errors], [[], []]);
    });
  }

  it("is rehearsed with the members that there are, and says when there is none", async () => {
    const flow = await load([...TAB, ...members("glockenspiel")]);
    await flow.send("rehearse", { payload: SONG });
    await flow.finishWork();
    const [{ payload, rehearsal }] = flow.received("findings");
    assert.deepEqual(
      rehearsal.members.map(({ name, notes }) => [name, notes]),
      [["Glockenspiel", 16]],
    );
    assert.doesNotMatch(payload, /MechBass|DrumBot/);
    await flow.deploy(TAB, "nodes");
    for (const id of ["rehearse", "player"]) await flow.send(id, { payload: SONG });
    await flow.finishWork();
    assert.deepEqual(flow.errors, Array(2).fill("The band has no instruments. Add one in the Band sidebar."));
  });

  it("plays the demo on the shipped second band, with piano and drums together", async () => {
    const nodes = require("../../flows/keys-band.json");
    const id = (name) => nodes.find((node) => node.name === name).id;
    const flow = await load(nodes);
    await flow.send(id("Play"), {});
    await flow.advance(35_000);
    for (const address of ["glockenspiel", "piano", "drum-box"]) assert.ok(struck(flow, address).length > 50, address);
    near(flow.received(id("Verdict"))[0].summary.meanApartMs, 0, 10);
    assert.deepEqual([flow.warnings, flow.errors], [[], []]);
  });
});
